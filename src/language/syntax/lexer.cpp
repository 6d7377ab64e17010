#include "language/syntax/lexer.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/ascii.h"
#include "base/limits.h"
#include "base/utf8.h"
#include "language/syntax/characters.h"
#include "language/syntax/operators.h"

namespace oddslog {
namespace {

constexpr std::string_view kSymbolCharacters = "+-*/\\^<>=~:.?@#&$";

constexpr bool is_layout(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

constexpr bool is_digit_in_base(char c, int base) {
  const char lower = static_cast<char>(c | 0x20);
  return is_ascii_digit(c) ? c - '0' < base : base == 16 && lower >= 'a' && lower <= 'f';
}

}  // namespace

void Lexer::advance() {
  skip_layout();
  token_.begin = position_;
  token_.kind = scan();
  token_.end = position_;
  if (token_.kind != Token::Kind::kQuoted && token_.kind != Token::Kind::kString) {
    token_.text = text_.substr(token_.begin, position_ - token_.begin);
  }
  if (token_.text.size() > limits::kTokenBytes) {
    reject(fmt::format("a token may be at most {} bytes long", limits::kTokenBytes));
  }
}

std::string_view Lexer::upcoming() {
  skip_layout();
  return text_.substr(position_);
}

void Lexer::skip_layout() {
  for (;;) {
    const char c = peek();
    if (is_layout(c)) {
      ++position_;
    } else if (c == '%') {
      position_ = std::min(text_.find('\n', position_), text_.size());
    } else if (c == '/' && peek(1) == '*') {
      const std::size_t close = text_.find("*/", position_ + 2);
      if (close == std::string_view::npos) {
        fail(span(position_, position_ + 2), "this comment is never closed", "end it with `*/`");
      }
      position_ = close + 2;
    } else if (is_ascii(c)) {
      return;
    } else {
      const Character character = first_character(text_.substr(position_));
      if (character.kind != Character::Kind::kSpace) return;
      position_ += character.bytes;
    }
  }
}

Token::Kind Lexer::scan() {
  using enum Token::Kind;
  if (position_ == text_.size()) return kEnd;
  const char c = peek();
  if (is_ascii_lower(c)) return scan_word(kName);
  if (is_ascii_upper(c) || c == '_') return scan_word(kVariable);
  if (is_ascii_digit(c)) return scan_number();
  switch (c) {
    case '(':
    case ')':
    case '[':
    case ']':
    case ',':
    case '|':
      ++position_;
      return kPunctuation;
    case ';':
    case '!':
      ++position_;
      return kName;
    case '\'':
    case '"':
      return scan_quoted(c);
    case '.':
      return is_ascii_digit(peek(1)) ? scan_number() : scan_period();
    default:
      break;
  }
  if (kSymbolCharacters.find(c) != std::string_view::npos) return scan_symbol();
  const Character character = first_character(text_.substr(position_));
  if (!character.is_letter()) reject_character();
  return scan_word(character.kind == Character::Kind::kUpper ? kVariable : kName);
}

Token::Kind Lexer::scan_word(Token::Kind kind) {
  for (;;) {
    while (is_ascii_word(peek())) ++position_;
    if (is_ascii(peek())) return kind;
    const Character character = first_character(text_.substr(position_));
    if (!character.is_letter()) return kind;
    position_ += character.bytes;
  }
}

Token::Kind Lexer::scan_symbol() {
  std::size_t length = 1;
  while (length < 4 && kSymbolCharacters.find(peek(length)) != std::string_view::npos) ++length;
  const Operator* known = leading_operator(text_.substr(position_, length));
  position_ += known != nullptr ? known->name.size() : 1;
  return Token::Kind::kName;
}

Token::Kind Lexer::scan_period() {
  const std::size_t after = ++position_;
  if (peek() == '(') return Token::Kind::kName;
  skip_layout();
  if (position_ == after && after < text_.size()) {
    reject("a period must be followed by a space or a line end",
           "put text that contains a period in single quotes");
  }
  position_ = after;
  return Token::Kind::kPeriod;
}

void Lexer::skip_digits() {
  while (is_ascii_digit(peek())) ++position_;
}

Token::Kind Lexer::scan_number() {
  if (peek() == '0') {
    if (peek(1) == '\'') return scan_character_code();
    const int base = peek(1) == 'x' ? 16 : peek(1) == 'o' ? 8 : peek(1) == 'b' ? 2 : 0;
    if (is_digit_in_base(peek(2), base)) {
      position_ += 2;
      return scan_integer(base);
    }
  }
  skip_digits();
  const std::size_t integer_end = position_;
  if (peek() == '.' && is_ascii_digit(peek(1))) {
    ++position_;
    skip_digits();
  }
  if (peek() == 'e' || peek() == 'E') {
    const std::size_t digits = peek(1) == '+' || peek(1) == '-' ? 2 : 1;
    if (is_ascii_digit(peek(digits))) {
      position_ += digits;
      skip_digits();
    }
  }
  if (position_ == integer_end) {
    position_ = token_.begin;
    return scan_integer(10);
  }
  const char* const data = text_.data();
  if (std::from_chars(data + token_.begin, data + position_, token_.real).ec != std::errc()) {
    reject("this number is outside the range of a 64-bit float");
  }
  return Token::Kind::kFloat;
}

Token::Kind Lexer::scan_integer(int base) {
  const char* const data = text_.data();
  const auto [end, error] =
      std::from_chars(data + position_, data + text_.size(), token_.integer, base);
  if (error != std::errc()) token_.integer = UINT64_MAX;
  token_.base = base;
  position_ = end - data;
  return Token::Kind::kInteger;
}

Token::Kind Lexer::scan_character_code() {
  position_ += 2;
  unescaped_.clear();
  if (peek() == '\\') {
    scan_escape();
  } else if (position_ < text_.size()) {
    if (peek() == '\'' && peek(1) == '\'') ++position_;
    unescaped_ = text_.substr(position_, first_character(text_.substr(position_)).bytes);
    position_ += unescaped_.size();
  }
  if (unescaped_.empty()) reject("expected a character after `0'`");
  token_.integer = first_character(unescaped_).code;
  return Token::Kind::kInteger;
}

Token::Kind Lexer::scan_quoted(char quote) {
  unescaped_.clear();
  const std::size_t first = ++position_;
  std::size_t pending = first;  // The text from here on has not been copied to `unescaped_`.
  for (;;) {
    if (position_ == text_.size() || peek() == '\n') {
      reject("this quote is not closed on its line",
             "inside quotes, write a quote as \\' or \\\" and a line break as \\n");
    }
    const char c = peek();
    if (c != quote && c != '\\') {
      ++position_;
      continue;
    }
    if (c == quote && peek(1) != quote) break;
    unescaped_ += text_.substr(pending, position_ - pending);
    if (c == quote) {
      unescaped_ += quote;
      position_ += 2;
    } else {
      scan_escape();
    }
    pending = position_;
  }
  token_.text = text_.substr(pending, position_++ - pending);
  if (pending != first) token_.text = unescaped_ += token_.text;
  return quote == '"' ? Token::Kind::kString : Token::Kind::kQuoted;
}

// A backslash that begins no escape stands for itself, as it does in ProbLog.
void Lexer::scan_escape() {
  constexpr std::string_view kLetters = "abfnrtv\\'\"`";
  constexpr std::string_view kMeanings = "\a\b\f\n\r\t\v\\'\"`";
  ++position_;
  if (const std::size_t i = kLetters.find(peek()); i != std::string_view::npos) {
    unescaped_ += kMeanings[i];
    ++position_;
  } else if (peek() == '\n') {
    ++position_;
  } else if (!scan_numeric_escape()) {
    unescaped_ += '\\';
  }
}

// \xHEX\ and \OCTAL\ of ISO Prolog, \uXXXX and \UXXXXXXXX.
bool Lexer::scan_numeric_escape() {
  const char letter = peek();
  const std::size_t width = letter == 'u' ? 4 : letter == 'U' ? 8 : 0;
  const bool is_hex = width != 0 || letter == 'x';
  const std::string_view digits =
      text_.substr(position_ + (is_hex ? 1 : 0), width != 0 ? width : 8);
  std::uint32_t code = 0;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), code, is_hex ? 16 : 8);
  const std::size_t after = end - text_.data();
  const bool complete = width != 0 ? end == digits.data() + width : peek(after - position_) == '\\';
  if (error != std::errc() || !complete) return false;
  if (!is_scalar_value(code)) {
    fail(span(position_ - 1, after), "this escape is not a Unicode character");
  }
  append_utf8(unescaped_, code);
  position_ = after + (width != 0 ? 0 : 1);
  return true;
}

void Lexer::reject_character() const {
  const Character character = first_character(text_.substr(position_));
  const auto code = static_cast<std::uint32_t>(character.code);
  if (code <= ' ' || (code >= 0x7F && (code < 0xA0 || character.bytes == 1))) {
    reject(fmt::format("unexpected character U+{:04X}", code));
  }
  const bool is_curly_quote = code >= 0x2018 && code <= 0x201F;
  reject(fmt::format("unexpected character `{}`", text_.substr(position_, character.bytes)),
         is_curly_quote || code == '`' ? "use straight quotes: ' or \""
                                       : "put text that contains it in single quotes");
}

void Lexer::reject(std::string message, std::string hint) const {
  fail(span(token_.begin, position_), std::move(message), std::move(hint));
}

}  // namespace oddslog
