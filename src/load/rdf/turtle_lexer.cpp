#include "load/rdf/turtle_lexer.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <utility>

#include "base/ascii.h"
#include "base/text_encoding.h"
#include "base/utf8.h"
#include "load/cell.h"

namespace oddslog {
namespace {

bool is_name_byte(char c) { return is_ascii_word(c) || c == '-' || !is_ascii(c); }

}  // namespace

bool TurtleLexer::refill() {
  constexpr std::size_t kChunkBytes = 1 << 16;
  text_.clear();
  next_ = 0;
  while (text_.empty() && !ended_) {
    sink_.context.budget.check();
    const std::size_t kept = bytes_.size();
    bytes_.resize(kept + kChunkBytes);
    bytes_.resize(kept + input_.read(bytes_.data() + kept, kChunkBytes));
    ended_ = bytes_.size() < kept + kChunkBytes;
    // The last byte may be half of a CRLF.
    const std::size_t end =
        std::string_view(bytes_).substr(kept, kChunkBytes - 1).find_last_of("\r\n");
    if (!ended_ && end == std::string::npos) continue;
    std::size_t cut = ended_ ? bytes_.size() : kept + end + 1;
    if (!ended_ && bytes_[cut] == '\n') ++cut;
    const TextFaults faults = clean_lines(std::string_view(bytes_).substr(0, cut), text_);
    bytes_.erase(0, cut);
    const auto at_line = [&](std::uint64_t line) {
      return Location{sink_.here().file, sink_.line + line - 1};
    };
    if (faults.binary_line != 0) {
      throw Error(ErrorKind::kInput, binary_text_error(at_line(faults.binary_line)));
    }
    if (faults.first_legacy_line != 0 && !std::exchange(warned_of_legacy_, true)) {
      sink_.context.warn(legacy_text_warning(at_line(faults.first_legacy_line)));
    }
  }
  return !text_.empty();
}

char TurtleLexer::peek() {
  while (true) {
    const char c = text_[next_];
    if (c == '#') {
      next_ = std::min(text_.find('\n', next_), text_.size());
    } else if (c == ' ' || c == '\t' || c == '\n') {
      sink_.line += c == '\n' ? 1 : 0;
      ++next_;
    } else if (c != 0 || !refill()) {
      return c;
    }
  }
}

void TurtleLexer::expect(std::string_view mark) {
  if (!accept(mark)) reject(fmt::format("`{}`", mark));
}

void TurtleLexer::reject(std::string_view expected) {
  const bool has_more = peek() != 0;
  sink_.fail_here(fmt::format("expected {}, found {}", expected,
                              has_more
                                  ? quote_excerpt(rest().substr(0, rest().find_first_of(" \n")))
                                  : "the end of the file"));
}

bool TurtleLexer::accept_word(std::string_view word) {
  if (ascii_lower_case(peek()) != word[0]) return false;
  const std::size_t start = next_;
  if (ascii_lower_case(name(false)) == word && !touches(':')) return true;
  next_ = start;
  return false;
}

void TurtleLexer::take_escape(bool in_string) {
  constexpr std::string_view kEscapes = "tbnrf\"'\\";
  constexpr std::string_view kEscaped = "\t\b\n\r\f\"'\\";
  const char kind = text_[next_ + 1];
  if (const std::size_t plain = kEscapes.find(kind); plain != kEscapes.npos && in_string) {
    token_ += kEscaped[plain];
    next_ += 2;
    return;
  }
  const auto take_code = [&](std::size_t length) {
    const std::string_view digits = rest().substr(2, length);
    std::uint32_t code = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
    if (end != digits.data() + length) sink_.fail_here("an escape lacks its hexadecimal digits");
    next_ += 2 + length;
    return code;
  };
  if (kind != 'u' && kind != 'U') sink_.fail_here("a backslash begins no valid escape");
  std::uint32_t code = take_code(kind == 'u' ? 4 : 8);
  // Java's writers escape the two halves of UTF-16.
  if (code >> 10 == 0xD800 >> 10 && rest().starts_with("\\u")) {
    const std::uint32_t low = take_code(4);
    if (low >> 10 == 0xDC00 >> 10) code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
  }
  if (!is_scalar_value(code)) sink_.fail_here("an escape stands for no Unicode character");
  append_utf8(token_, code);
}

std::string_view TurtleLexer::iri() {
  expect("<");
  token_.clear();
  while (true) {
    const std::string_view plain(&text_[next_], std::strcspn(&text_[next_], "> \t\n<\"\\"));
    next_ += plain.size();
    if (touches('>')) {
      ++next_;
      return token_.empty() ? plain : token_.append(plain);
    }
    if (!touches('\\')) sink_.fail_here("an IRI is not closed, or holds a space, `<` or a quote");
    token_ += plain;
    take_escape(false);
  }
}

std::string_view TurtleLexer::string() {
  const char quote = peek();
  const std::string close(rest().starts_with(std::string(3, quote)) ? 3 : 1, quote);
  const std::uint64_t first_line = sink_.line;
  next_ += close.size();
  token_.clear();
  while (true) {
    const std::size_t plain = std::strcspn(&text_[next_], "\"'\\\n");
    token_.append(text_, std::exchange(next_, next_ + plain), plain);
    if (rest().starts_with(close)) {
      next_ += close.size();
      return token_;
    }
    const char c = text_[next_];
    if ((c == '\n' && close.size() == 1) || (c == 0 && !refill())) {
      sink_.line = first_line;
      sink_.fail_here("a string is not closed");
    }
    if (c == '\\') {
      take_escape(true);
    } else if (c != 0) {
      sink_.line += c == '\n' ? 1 : 0;
      token_ += text_[next_++];
    }
  }
}

bool TurtleLexer::at_number() const {
  std::size_t at = next_ + (touches('+') || touches('-') ? 1 : 0);
  if (text_[at] == '.') ++at;
  return is_ascii_digit(text_[at]);
}

std::string_view TurtleLexer::number() {
  const auto after_digits = [&](std::size_t at) {
    while (is_ascii_digit(text_[at])) ++at;
    return at;
  };
  const auto after_exponent = [&](std::size_t at) {
    if (ascii_lower_case(text_[at]) != 'e') return at;
    const std::size_t digits = at + (text_[at + 1] == '+' || text_[at + 1] == '-' ? 2 : 1);
    return is_ascii_digit(text_[digits]) ? after_digits(digits) : at;
  };
  const std::size_t start = next_;
  const std::size_t whole = after_digits(next_ + (touches('+') || touches('-') ? 1 : 0));
  next_ = after_exponent(text_[whole] == '.' ? after_digits(whole + 1) : whole);
  if (text_[next_ - 1] == '.') --next_;  // It ends the statement.
  return std::string_view(text_).substr(start, next_ - start);
}

std::string_view TurtleLexer::language() {
  expect("@");
  const std::size_t start = next_;
  while (is_ascii_word(text_[next_]) || touches('-')) ++next_;
  if (next_ == start) reject("a language tag");
  return std::string_view(text_).substr(start, next_ - start);
}

std::string_view TurtleLexer::name(bool is_local) {
  token_.clear();
  std::size_t last_dots = 0;
  for (;; ++next_) {
    const char c = text_[next_];
    if (is_local && c == '\\' && is_ascii(text_[next_ + 1]) && text_[next_ + 1] > ' ') {
      token_ += text_[++next_];
    } else if (is_name_byte(c) || (c == '.' && !token_.empty()) ||
               (is_local && (c == ':' || c == '%'))) {
      token_ += c;
    } else {
      break;
    }
    last_dots = c == '.' ? last_dots + 1 : 0;
  }
  next_ -= last_dots;
  token_.resize(token_.size() - last_dots);
  return token_;
}

}  // namespace oddslog
