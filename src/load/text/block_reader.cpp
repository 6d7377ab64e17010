#include "load/text/block_reader.h"

#include <algorithm>
#include <utility>

#include "load/text/record_scanner.h"

namespace oddslog {

// A block and the rows made from it fit in a core's own cache.
constexpr std::size_t kBlockBytes = 256 << 10;

BlockReader::BlockReader(std::unique_ptr<ByteStream> input, char separator,
                         std::uint64_t skipped_lines)
    : input_(std::move(input)), separator_(separator) {
  constexpr std::size_t kSip = 4096;
  bool after_carriage = false;
  for (std::size_t at = 0; skipped_lines > 0 || after_carriage; ++at) {
    if (at == rest_.size()) {
      rest_.resize(kSip);
      rest_.resize(input_->read(rest_.data(), kSip));
      if (rest_.empty()) return;
      at = 0;
    }
    const bool completes_crlf = after_carriage && rest_[at] == '\n';
    if (skipped_lines == 0) {
      rest_.erase(0, at + (completes_crlf ? 1 : 0));
      return;
    }
    after_carriage = rest_[at] == '\r';
    if (after_carriage || (rest_[at] == '\n' && !completes_crlf)) --skipped_lines;
    if (skipped_lines == 0 && !after_carriage) rest_.erase(0, at + 1);
  }
}

BlockReader::Outcome BlockReader::read(Buffer<char>& block) {
  block.clear();
  block.append(rest_);
  while (true) {
    const std::size_t kept = block.size();
    const std::size_t wanted = std::max(kBlockBytes, std::min(kept, kRowBytesLimit - kept));
    const std::size_t count = input_->read(block.extend(wanted), wanted);
    block.truncate(kept + count);
    if (count < wanted) {
      if (!block.empty() && block.back() != '\n') block.push_back('\n');
      return Outcome::kLast;
    }
    const std::string_view text(block.data(), block.size());
    if (const std::size_t length = whole_rows_length(text, separator_); length > 0) {
      rest_ = text.substr(length);
      block.truncate(length);
      return Outcome::kMore;
    }
    if (block.size() >= kRowBytesLimit) {
      block.clear();
      return Outcome::kRowTooLong;
    }
  }
}

}  // namespace oddslog
