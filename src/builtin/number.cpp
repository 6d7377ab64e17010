#include "builtin/number.h"

#include <array>
#include <charconv>
#include <cmath>

namespace oddslog {

Number Number::rounded() const {
  if (!is_float || !std::isfinite(real)) return *this;
  std::array<char, 32> digits;
  const char* end =
      std::to_chars(digits.begin(), digits.end(), real, std::chars_format::scientific, 14).ptr;
  // The largest floats would round out of range; from_chars then leaves the value as it is.
  Number result = *this;
  std::from_chars(digits.data(), end, result.real);
  return result;
}

std::weak_ordering compare_numbers(Number a, Number b) {
  if (!a.is_float && !b.is_float) return a.integer <=> b.integer;
  if (a.as_float() < b.as_float()) return std::weak_ordering::less;
  if (a.as_float() > b.as_float()) return std::weak_ordering::greater;
  if (a.is_float && b.is_float) return std::weak_ordering::equivalent;
  // The float is whole and at most 2^63 in size.
  const auto exact = [](Number n) {
    return n.is_float ? static_cast<__int128>(n.real) : n.integer;
  };
  return exact(a) <=> exact(b);
}

}  // namespace oddslog
