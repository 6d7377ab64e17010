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

class WideTextStream final : public ByteStream {
 public:
  WideTextStream(std::unique_ptr<ByteStream> input, Encoding encoding)
      : input_(std::move(input)), encoding_(encoding) {}

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = take_front(unread_, buffer, size);
    while (filled < size && !ended_) {
      const std::size_t kept = wide_.size();
      wide_.resize(kSipBytes);
      wide_.resize(kept + input_->read(wide_.data() + kept, kSipBytes - kept));
      ended_ = wide_.size() < kSipBytes;
      narrow_.clear();
      wide_.erase(0, narrow_to_utf8(wide_, encoding_, ended_, narrow_));
      unread_ = narrow_;
      filled += take_front(unread_, buffer + filled, size - filled);
    }
    return filled;
  }

 private:
  std::unique_ptr<ByteStream> input_;
  Encoding encoding_;
  std::string wide_;
  std::string narrow_;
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

std::unique_ptr<ByteStream> narrow_text(std::unique_ptr<ByteStream> input) {
  std::string start = peek_bytes(input, 256);
  const Encoding encoding = detect_encoding(start);
  input->read(start.data(), encoding.mark_bytes);
  if (encoding.unit_bytes == 1) return input;
  return std::make_unique<WideTextStream>(std::move(input), encoding);
}

}  // namespace oddslog
