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
struct DigitPlaces {
  explicit DigitPlaces(double value) {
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
  return DigitPlaces(is_near ? rounded : value).last;
}

}  // namespace

Number Number::of_integer(const BigInteger& value) {
  const std::optional<std::int64_t> small = value.as_int64();
  return small ? of_integer(*small) : Number{.big = value};
}

BigInteger Number::as_big() const {
  if (is_float) return BigInteger::of_float(real);
  return is_big() ? big : BigInteger(integer);
}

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
  const int digits = DigitPlaces(sum).first - last + 1;
  if (digits < 1) return std::copysign(round_to_digits(2 * half_unit, 1), sum);
  return digits > kFloatDigits + 1 ? sum : round_to_digits(sum, digits);
}

std::weak_ordering compare_numbers(const Number& a, const Number& b) {
  if (!a.is_float && !b.is_float && !a.is_big() && !b.is_big()) return a.integer <=> b.integer;
  const double x = a.as_float();
  const double y = b.as_float();
  if (x != y) return x < y ? std::weak_ordering::less : std::weak_ordering::greater;
  // An integer of 53 bits is its float. A larger one may have been rounded, even to infinity.
  if ((a.is_float && b.is_float) || std::abs(x) < 0x1p53) return std::weak_ordering::equivalent;
  if (std::isinf(a.real) || std::isinf(b.real)) {
    return a.real < b.real ? std::weak_ordering::less : std::weak_ordering::greater;
  }
  return a.as_big().compare(b.as_big());
}

}  // namespace oddslog
