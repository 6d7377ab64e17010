#pragma once

#include <cmath>
#include <cstdint>

#include "solvers/arithmetic/wide_float.h"

namespace oddslog {

// A rational number modulo a large prime. Every double has one, and nothing is rounded. So a true
// zero comes out as zero, and anything else does so with a chance of about 2^-62.
class Residue {
 public:
  Residue() = default;
  // Of a value from 0 to 1.
  explicit Residue(double value) {
    int exponent = 0;
    value_ = static_cast<std::uint64_t>(std::frexp(value, &exponent) * 0x1p53);
    Residue power = of((kPrime + 1) / 2);
    for (int halvings = 53 - exponent; halvings > 0; halvings /= 2, power = power * power) {
      if (halvings % 2 != 0) *this = *this * power;
    }
  }

  [[nodiscard]] bool is_zero() const { return value_ == 0; }

  // Residues have no size: bounds on rounding mean nothing for them.
  friend Residue abs(Residue a) { return a; }
  friend Residue operator+(Residue a, Residue b) { return of(a.value_ + b.value_); }
  friend Residue operator-(Residue a, Residue b) { return of(a.value_ + kPrime - b.value_); }
  friend Residue operator*(Residue a, Residue b) {
    Word128 product = Word128{a.value_} * b.value_;
    for (int fold = 0; fold < 2; ++fold) product = (product >> 62) * kOffset + (product & kLow);
    return of(static_cast<std::uint64_t>(product));
  }

 private:
  static constexpr std::uint64_t kOffset = 10565;
  static constexpr std::uint64_t kLow = (std::uint64_t{1} << 62) - 1;
  // A safe prime, so that powers of two do not repeat.
  static constexpr std::uint64_t kPrime = kLow + 1 - kOffset;

  // Of a value below twice the prime.
  static Residue of(std::uint64_t value) {
    Residue result;
    result.value_ = value >= kPrime ? value - kPrime : value;
    return result;
  }

  std::uint64_t value_ = 0;
};

}  // namespace oddslog
