#include "language/builtin/number.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string_view>

namespace oddslog {

namespace {

constexpr int kFloatDigits = 15;

using FloatText = std::array<char, 32>;

// As d.ddde+xx: with the given number of digits after the point, or as few as read back.
template <typename... Precision>
std::string_view scientific_text(FloatText& text, double value, Precision... precision) {
  return {text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific,
                                     precision...)
                           .ptr};
}

double round_to_digits(double value, int digits) {
  FloatText buffer;
  const std::string_view text = scientific_text(buffer, value, digits - 1);
  // The largest floats would round out of range; from_chars then leaves the value as it is.
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

// The powers of ten of the first and the last digit of a float's shortest text.
struct Places {
  explicit Places(double value) {
    FloatText buffer;
    const std::string_view text = scientific_text(buffer, std::abs(value));
    const std::size_t mark = text.find('e');
    std::from_chars(&text[mark + (text[mark + 1] == '+' ? 2 : 1)], text.data() + text.size(),
                    first);
    last = first - std::max(0, static_cast<int>(mark) - 2);
  }

  int first = 0;
  int last = 0;
};

// A product such as 0.1*3 stands for the short decimal that it misses by its last bit.
int last_place(double value) {
  const double rounded = round_to_digits(value, kFloatDigits);
  const bool is_near = std::abs(rounded - value) <= std::abs(value) * 0x1p-52;
  return Places(is_near ? rounded : value).last;
}

}  // namespace

Number Number::rounded() const {
  return is_float && std::isfinite(real) ? of_float(round_to_digits(real, kFloatDigits)) : *this;
}

double decimal_sum(double a, double b) {
  const double sum = a + b;
  if ((a < 0) == (b < 0) || a == 0 || b == 0 || sum == 0 || !std::isfinite(sum)) return sum;
  // The sum of the decimals has no digit after the last of theirs.
  const int last = std::min(last_place(a), last_place(b));
  const double half_unit = 0.5 * std::pow(10.0, last);
  if (std::abs(sum) < half_unit) return 0;
  const int digits = Places(sum).first - last + 1;
  if (digits < 1) return std::copysign(round_to_digits(2 * half_unit, 1), sum);
  return digits > kFloatDigits + 1 ? sum : round_to_digits(sum, digits);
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
