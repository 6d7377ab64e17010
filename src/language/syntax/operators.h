#pragma once

#include <cstdint>
#include <string_view>

namespace oddslog {

inline constexpr int kMaxPriority = 1200;
inline constexpr int kCommaPriority = 1000;
inline constexpr int kProductPriority = 400;
inline constexpr int kSignPriority = 200;

// An entry of ProbLog's operator table. A priority of 0 means that there is no such use.
struct Operator {
  enum class Type : std::uint8_t { kXfx, kXfy, kYfx };

  std::string_view name;
  int infix = 0;
  Type type = Type::kXfx;
  int prefix = 0;

  // The highest priorities that the operands of the infix use may have.
  [[nodiscard]] int left() const { return type == Type::kYfx ? infix : infix - 1; }
  [[nodiscard]] int right() const { return type == Type::kXfy ? infix : infix - 1; }
};

// Null if there is none.
const Operator* find_operator(std::string_view name);

// The longest operator that `symbols` begins with, or null. ProbLog splits `:-\+` and `*-` so.
const Operator* leading_operator(std::string_view symbols);

}  // namespace oddslog
