#include "load/archive.h"

#include <fmt/core.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>

#include "base/ascii.h"

namespace oddslog {

namespace {

constexpr std::size_t kPackedBytes = 1 << 15;

// Archives may follow one another in a file, as `cat a.gz b.gz` leaves them.
class ArchiveStream : public ByteStream {
 public:
  ArchiveStream(std::unique_ptr<ByteStream> input, std::string name)
      : input_(std::move(input)), name_(std::move(name)), sip_(kPackedBytes, 0) {}

  std::size_t read(char* buffer, std::size_t size) final {
    std::size_t filled = 0;
    while (filled < size) {
      if (packed_.empty()) packed_ = {sip_.data(), input_->read(sip_.data(), sip_.size())};
      const bool exhausted = packed_.empty();
      if (exhausted && between_archives_) break;
      if (between_archives_) {  // Tapes and `dd` pad a file with zeros.
        packed_.remove_prefix(std::min(packed_.find_first_not_of('\0'), packed_.size()));
        if (packed_.empty()) continue;
      }
      const Step step = unpack(packed_, buffer + filled, size - filled);
      packed_.remove_prefix(step.consumed);
      filled += step.produced;
      between_archives_ = step.finished;
      if (exhausted && step.produced == 0 && !step.finished) fail_because("it is cut short");
    }
    return filled;
  }

 protected:
  struct Step {
    std::size_t consumed;
    std::size_t produced;
    bool finished;
  };

  virtual Step unpack(std::string_view packed, char* buffer, std::size_t size) = 0;

  [[noreturn]] void fail_because(std::string_view reason) const {
    throw Error(ErrorKind::kInput, {fmt::format("the archive is damaged: {}", reason), {name_}});
  }

 private:
  std::unique_ptr<ByteStream> input_;
  std::string name_;
  std::string sip_;
  std::string_view packed_;
  bool between_archives_ = false;
};

class GzipStream final : public ArchiveStream {
 public:
  GzipStream(std::unique_ptr<ByteStream> input, std::string name)
      : ArchiveStream(std::move(input), std::move(name)) {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

 private:
  Step unpack(std::string_view packed, char* buffer, std::size_t size) override {
    size = std::min<std::size_t>(size, 1U << 30);
    state_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
    state_.avail_in = packed.size();
    state_.next_out = reinterpret_cast<Bytef*>(buffer);
    state_.avail_out = size;
    const int status = inflate(&state_, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      fail_because(state_.msg != nullptr ? state_.msg : zError(status));
    }
    if (status == Z_STREAM_END) inflateReset(&state_);
    return {packed.size() - state_.avail_in, size - state_.avail_out, status == Z_STREAM_END};
  }

  z_stream state_{};
};

class ZstdStream final : public ArchiveStream {
 public:
  ZstdStream(std::unique_ptr<ByteStream> input, std::string name)
      : ArchiveStream(std::move(input), std::move(name)), state_(ZSTD_createDCtx()) {
    if (state_ == nullptr) throw std::bad_alloc();
    // As much as `zstd --long` may ask for. Only the pages that are written cost memory.
    ZSTD_DCtx_setParameter(state_, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  ~ZstdStream() override { ZSTD_freeDCtx(state_); }

 private:
  Step unpack(std::string_view packed, char* buffer, std::size_t size) override {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{buffer, size, 0};
    const std::size_t status = ZSTD_decompressStream(state_, &out, &in);
    if (ZSTD_isError(status) != 0) fail_because(ZSTD_getErrorName(status));
    return {in.pos, out.pos, status == 0};
  }

  ZSTD_DCtx* state_;
};

// A zstd file begins with a frame of data or, as pzstd writes it, with a skippable frame.
bool is_zstd(std::string_view magic) {
  return magic == "\x28\xB5\x2F\xFD" || (magic.ends_with("\x2A\x4D\x18") && magic[0] >> 4 == 5);
}

void refuse_other_formats(std::string_view start, const std::string& name) {
  struct Known {
    std::string_view magic;
    std::size_t offset;
    const char* what;
    const char* hint;
  };
  using std::string_view_literals::operator""sv;
  constexpr const char* kPython = "the Python package reads it; or save the table as CSV";
  constexpr const char* kUnpack = "unpack it first, or compress it with gzip or zstd";
  static constexpr Known kFormats[] = {
      {"PK\3\4", 0, "workbooks and zip archives", "unpack it, or save each table as CSV"},
      {"\xD0\xCF\x11\xE0", 0, "workbooks", "save each table as CSV"},
      {"PAR1\x15", 0, "Parquet files", kPython},
      {"ARROW1\0\0"sv, 0, "Arrow files", kPython},
      {"\xFF\xFF\xFF\xFF", 0, "Arrow streams", kPython},
      {"\3757zXZ\0"sv, 0, "files compressed with xz", kUnpack},
      {"1AY&SY", 4, "files compressed with bzip2", kUnpack},
      {"\4\x22\x4D\x18", 0, "files compressed with lz4", kUnpack},
      {"7z\xBC\xAF\x27\x1C", 0, "7z archives", kUnpack},
      {"\0ustar"sv, 256, "tar archives", "unpack it, and name the folder"}};
  for (const Known& format : kFormats) {
    if (!start.substr(std::min(start.size(), format.offset)).starts_with(format.magic)) continue;
    throw Error(
        ErrorKind::kUnsupported,
        {fmt::format("{} are not supported", format.what), Location{name}, {}, format.hint});
  }
}

}  // namespace

std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> input, const std::string& name) {
  const std::string magic = peek_bytes(input, 4);
  const std::string lower = ascii_lower_case(name);
  if (magic.starts_with("\x1F\x8B")) {
    input = std::make_unique<GzipStream>(std::move(input), name);
  } else if (is_zstd(magic)) {
    input = std::make_unique<ZstdStream>(std::move(input), name);
  } else if (magic.size() < 4 && (lower.ends_with(".gz") || lower.ends_with(".zst"))) {
    throw Error(ErrorKind::kInput, {"the archive is damaged: it is cut short", {name}});
  }
  refuse_other_formats(peek_bytes(input, 512), name);
  return input;
}

}  // namespace oddslog
