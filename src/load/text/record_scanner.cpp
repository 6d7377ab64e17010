#include "load/text/record_scanner.h"

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "base/ascii.h"
#include "base/utf8.h"
#include "oddslog/error.h"

namespace oddslog {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

bool is_blank(char c, char separator) { return (c == ' ' || c == '\t') && c != separator; }
bool ends_cell(char c, char separator) { return c == separator || c == '\n' || c == '\r'; }

struct QuotedCell {
  std::size_t close = kNowhere;  // The first quote that is not doubled.
  std::size_t after = kNowhere;  // The first byte after it that is not blank.
  bool has_doubled_quotes = false;
};

QuotedCell scan_quoted(std::string_view text, std::size_t open, char separator) {
  QuotedCell cell{.close = text.find('"', open + 1)};
  while (cell.close < text.size() - 1 && text[cell.close + 1] == '"') {
    cell.has_doubled_quotes = true;
    cell.close = text.find('"', cell.close + 2);
  }
  if (cell.close == kNowhere) return cell;
  std::size_t after = cell.close + 1;
  while (after < text.size() && is_blank(text[after], separator)) ++after;
  if (after < text.size()) cell.after = after;
  return cell;
}

bool starts_cell(std::string_view text, std::size_t at, char separator) {
  while (at > 0 && is_blank(text[at - 1], separator)) --at;
  return at == 0 || ends_cell(text[at - 1], separator);
}

std::string undouble_quotes(std::string_view text) {
  std::string single;
  for (std::size_t i = 0; i < text.size(); i += text[i] == '"' ? 2 : 1) single += text[i];
  return single;
}

}  // namespace

std::uint64_t RecordScanner::last_delimiters(std::size_t offset) const {
  std::array<char, kWindow> padded{};
  text_.copy(padded.data(), kWindow, offset);
  return delimiters_in(padded.data());
}

std::size_t RecordScanner::scan_unusual_cell(std::size_t delimiter) {
  const std::string_view bare = trim_blanks(text_.substr(position_, delimiter - position_));
  if (!bare.starts_with('"')) {
    if (!bare.empty() || separator_ != ' ') cells_.push_back(bare);
    return delimiter;
  }
  constexpr const char* kHint = "put the whole cell in quotes, and double each quote within it";
  const std::size_t open = bare.data() - text_.data();
  const QuotedCell quoted = scan_quoted(text_, open, separator_);
  if (quoted.close == kNowhere) fail_at(bare, "this quote is never closed", kHint);
  const std::string_view inside = text_.substr(open + 1, quoted.close - open - 1);
  if (!ends_cell(text_[quoted.after], separator_)) {
    // Text such as `"Heroes" (live)`, from a writer that does not quote.
    if (quoted.close > delimiter) fail_at(bare, "this quote is not closed at a cell's end", kHint);
    cells_.push_back(bare);
    return delimiter;
  }
  cells_.push_back(quoted.has_doubled_quotes ? keep(undouble_quotes(inside)) : inside);
  if (quoted.after != delimiter) {
    lines_ += std::count(inside.begin(), inside.end(), '\n');
    seek(quoted.after + 1);
  }
  return quoted.after;
}

void RecordScanner::fail_at(std::string_view part, std::string message, std::string hint) const {
  constexpr std::size_t kLongestShownLine = 1000;
  const bool in_text = std::greater_equal()(part.data(), text_.data() + row_begin_) &&
                       std::less()(part.data(), text_.data() + text_.size());
  std::string_view before =
      text_.substr(row_begin_, in_text ? part.data() - text_.data() - row_begin_ : 0);
  const std::uint64_t line = line_ + std::count(before.begin(), before.end(), '\n');
  before.remove_prefix(before.rfind('\n') + 1);
  const std::uint64_t column = 1 + count_characters(before);
  std::string_view shown = text_.substr(before.data() - text_.data());
  shown = shown.substr(0, shown.find('\n'));
  if (shown.size() > kLongestShownLine) shown = {};
  throw Error(ErrorKind::kInput,
              {std::move(message), {{}, line, column}, std::string(shown), std::move(hint)});
}

std::size_t whole_rows_length(std::string_view text, char separator) {
  if (text.ends_with('\r')) text.remove_suffix(1);  // A line feed may belong to it.
  std::size_t length = 0;
  for (std::size_t outside = 0;;) {
    const std::size_t quote = std::min(text.find('"', outside), text.size());
    for (std::size_t end = quote; end > outside; --end) {
      if (text[end - 1] != '\n' && text[end - 1] != '\r') continue;
      length = end;
      break;
    }
    if (quote == text.size()) return length;
    outside = quote + 1;
    if (!starts_cell(text, quote, separator)) continue;
    const QuotedCell quoted = scan_quoted(text, quote, separator);
    if (quoted.after == kNowhere) return length;
    if (ends_cell(text[quoted.after], separator)) outside = quoted.after;
  }
}

}  // namespace oddslog
