#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace oddslog {

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_lower(char c) { return c >= 'a' && c <= 'z'; }
constexpr bool is_ascii_upper(char c) { return c >= 'A' && c <= 'Z'; }
constexpr bool is_ascii_word(char c) {
  return is_ascii_lower(c) || is_ascii_upper(c) || is_ascii_digit(c) || c == '_';
}
constexpr bool is_ascii(char c) { return (c & 0x80) == 0; }

struct Character {
  enum class Kind : std::uint8_t { kLower, kUpper, kCaseless, kSpace, kOther };

  char32_t code;
  std::size_t bytes;
  Kind kind;

  [[nodiscard]] bool is_letter() const { return kind <= Kind::kCaseless; }
};

// The first character of a UTF-8 text that is not empty. An invalid byte is one of kind kOther.
Character first_character(std::string_view text);

// Needs a Unicode scalar value.
void append_character(std::string& out, char32_t code);

}  // namespace oddslog
