#include "app/output/numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace oddslog {
namespace {

using Digits = std::array<char, 40>;

template <typename... How>
std::string_view print(Digits& buffer, double value, How... how) {
  const auto end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, how...).ptr;
  return {buffer.data(), static_cast<std::size_t>(end - buffer.data())};
}

// mantissa * 10^exponent
struct Decimal {
  std::int64_t mantissa;
  int exponent;

  static Decimal nearest(double value, int digits) {
    Digits buffer;
    std::string text(print(buffer, value, std::chars_format::scientific, digits - 1));
    std::erase(text, '.');
    return {std::stoll(text), std::stoi(text.substr(text.find('e') + 1)) - (digits - 1)};
  }

  // 0 if it is too small for a double.
  [[nodiscard]] double value() const {
    const std::string text = std::to_string(mantissa) + 'e' + std::to_string(exponent);
    double parsed = 0;
    std::from_chars(text.data(), text.data() + text.size(), parsed);
    return parsed;
  }
};

}  // namespace

void write_shortest(std::string& out, double value) {
  Digits buffer;
  const std::string_view text = print(buffer, value);
  out += text;
  if (text.size() <= 2 && value == std::floor(value)) out += ".0";
}

void write_significant(std::string& out, double value, int digits) {
  Digits buffer;
  out += print(buffer, value, std::chars_format::general, digits);
}

void write_directed(std::string& out, double value, int digits, Rounding rounding) {
  Decimal rounded = Decimal::nearest(value, digits);
  if (rounding == Rounding::kUp && rounded.value() < value) ++rounded.mantissa;
  if (rounding == Rounding::kDown && rounded.value() > value) {
    // Just below a power of ten, the last digit is worth a tenth as much.
    if (rounded.mantissa == std::llround(std::pow(10, digits - 1))) {
      rounded = {rounded.mantissa * 10, rounded.exponent - 1};
    }
    --rounded.mantissa;
  }
  write_significant(out, rounded.value(), digits);
}

int interval_digits(double low, double high) {
  constexpr double kFewest = 3;
  constexpr double kMost = 8;
  if (!(low < high)) return kMost;
  const double needed = std::ceil(std::log10(high / (high - low))) + 1;
  return static_cast<int>(std::clamp(needed, kFewest, kMost));
}

}  // namespace oddslog
