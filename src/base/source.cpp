#include "base/source.h"

#include <algorithm>
#include <utility>

#include "base/utf8.h"

namespace oddslog {

Source::Source(std::string name, std::string text)
    : name_(std::move(name)), text_(std::move(text)), line_starts_{0} {
  for (auto end = text_.find('\n'); end != std::string::npos; end = text_.find('\n', end + 1)) {
    line_starts_.push_back(end + 1);
  }
}

std::size_t Source::line_index(std::size_t offset) const {
  const auto after = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
  return after - line_starts_.begin() - 1;
}

Location Source::locate(std::size_t offset) const {
  if (text_.empty()) return {name_};
  offset = std::min(offset, text_.size());
  const std::size_t line = line_index(offset);
  const std::size_t start = line_starts_[line];
  return {name_, line + 1,
          count_characters(std::string_view(text_).substr(start, offset - start)) + 1};
}

std::string Source::line_at(std::size_t offset) const {
  const std::size_t start = line_starts_[line_index(offset)];
  return text_.substr(start, text_.find('\n', start) - start);
}

Diagnostic diagnose(Span where, std::string message, std::string hint) {
  Diagnostic diagnostic{.message = std::move(message), .hint = std::move(hint)};
  if (where.source != nullptr) {
    diagnostic.where = where.source->locate(where.offset);
    diagnostic.source_line = where.source->line_at(where.offset);
  }
  return diagnostic;
}

void fail(Span where, std::string message, std::string hint) {
  throw Error(ErrorKind::kInput, diagnose(where, std::move(message), std::move(hint)));
}

void refuse(Span where, std::string message, std::string hint) {
  throw Error(ErrorKind::kUnsupported, diagnose(where, std::move(message), std::move(hint)));
}

}  // namespace oddslog
