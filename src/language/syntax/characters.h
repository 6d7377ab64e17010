#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace oddslog {

struct Character {
  enum class Kind : std::uint8_t { kLower, kUpper, kCaseless, kSpace, kOther };

  char32_t code;
  std::size_t bytes;
  Kind kind;

  [[nodiscard]] bool is_letter() const { return kind <= Kind::kCaseless; }
};

// The first character of a UTF-8 text that is not empty. An invalid byte is one of kind kOther.
Character first_character(std::string_view text);

}  // namespace oddslog
