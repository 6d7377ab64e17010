#include "load/byte_stream.h"

#include <algorithm>
#include <new>
#include <utility>

#include "base/file_input.h"
#include "base/text_encoding.h"

namespace oddslog {
namespace {

constexpr std::size_t kSipBytes = 1 << 15;

std::size_t take_front(std::string_view& bytes, char* buffer, std::size_t size) {
  const std::size_t count = bytes.copy(buffer, size);
  bytes.remove_prefix(count);
  return count;
}

class FileStream final : public ByteStream {
 public:
  FileStream(const std::string& path, Span cited, const Budget& budget)
      : file_(path, cited, &budget) {}
  std::size_t read(char* buffer, std::size_t size) override { return file_.read(buffer, size); }

 private:
  InputFile file_;
};

class MemoryStream final : public ByteStream {
 public:
  explicit MemoryStream(std::string_view bytes) : bytes_(bytes) {}
  std::size_t read(char* buffer, std::size_t size) override {
    return take_front(bytes_, buffer, size);
  }

 private:
  std::string_view bytes_;
};

class PrefixedStream final : public ByteStream {
 public:
  PrefixedStream(std::string prefix, std::unique_ptr<ByteStream> rest)
      : prefix_(std::move(prefix)), unread_(prefix_), rest_(std::move(rest)) {}
  std::size_t read(char* buffer, std::size_t size) override {
    const std::size_t count = take_front(unread_, buffer, size);
    return count + rest_->read(buffer + count, size - count);
  }

 private:
  std::string prefix_;
  std::string_view unread_;
  std::unique_ptr<ByteStream> rest_;
};

class DecodedStream final : public ByteStream {
 public:
  DecodedStream(std::unique_ptr<ByteStream> input, std::unique_ptr<TextDecoder> decoder)
      : input_(std::move(input)), decoder_(std::move(decoder)) {}

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = take_front(unread_, buffer, size);
    while (filled < size && !ended_) {
      const std::size_t kept = encoded_.size();
      encoded_.resize(kSipBytes);
      encoded_.resize(kept + input_->read(encoded_.data() + kept, kSipBytes - kept));
      ended_ = encoded_.size() < kSipBytes;
      decoded_.clear();
      encoded_.erase(0, decoder_->decode(encoded_, ended_, decoded_));
      unread_ = decoded_;
      filled += take_front(unread_, buffer + filled, size - filled);
    }
    return filled;
  }

 private:
  std::unique_ptr<ByteStream> input_;
  std::unique_ptr<TextDecoder> decoder_;
  std::string encoded_;
  std::string decoded_;
  std::string_view unread_;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<ByteStream> stream_file(const std::string& path, Span cited, const Budget& budget) {
  return std::make_unique<FileStream>(path, cited, budget);
}

std::unique_ptr<ByteStream> stream_bytes(std::string_view bytes) {
  return std::make_unique<MemoryStream>(bytes);
}

std::string peek_bytes(std::unique_ptr<ByteStream>& input, std::size_t count) {
  std::string start(count, 0);
  start.resize(input->read(start.data(), count));
  input = std::make_unique<PrefixedStream>(start, std::move(input));
  return start;
}

std::unique_ptr<ByteStream> narrow_text(std::unique_ptr<ByteStream> input,
                                        const std::string& legacy_encoding) {
  std::string start = peek_bytes(input, 256);
  auto decoder = std::make_unique<TextDecoder>(start, legacy_encoding);
  input->read(start.data(), decoder->mark_bytes());
  if (decoder->is_needless()) return input;
  return std::make_unique<DecodedStream>(std::move(input), std::move(decoder));
}

}  // namespace oddslog
