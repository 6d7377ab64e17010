#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>

namespace oddslog {

__extension__ using Word128 = unsigned __int128;

// A binary floating-point number of `Words` 64-bit words, whose exponent does not run out. Results
// are truncated: wrong by less than a unit in the last place of the larger operand of a sum.
template <std::size_t Words>
class WideFloat {
 public:
  static constexpr int kDigits = 64 * Words - 2;

  WideFloat() = default;
  template <std::floating_point Float>
  explicit WideFloat(Float value, std::int64_t scale = 0) : negative_(value < 0) {
    int exponent = 0;
    words_.back() = static_cast<std::uint64_t>(std::frexp(std::abs(value), &exponent) * 0x1p64);
    exponent_ = exponent + scale;
  }
  // Keeps the digits of a double.
  template <std::size_t Other>
  explicit WideFloat(const WideFloat<Other>& other)
      : WideFloat(other.fraction(), other.exponent()) {}

  // The value is fraction * 2^exponent.
  [[nodiscard]] double fraction() const {
    return static_cast<double>(words_.back()) * (negative_ ? -0x1p-64 : 0x1p-64);
  }
  [[nodiscard]] std::int64_t exponent() const { return exponent_; }

  friend WideFloat abs(WideFloat a) {
    a.negative_ = false;
    return a;
  }
  friend WideFloat operator-(const WideFloat& a, WideFloat b) {
    b.negative_ = !b.negative_;
    return a + b;
  }
  friend WideFloat operator+(const WideFloat& a, const WideFloat& b) {
    if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
    return a.is_smaller(b) ? b.plus_smaller(a) : a.plus_smaller(b);
  }
  friend WideFloat operator*(const WideFloat& a, const WideFloat& b) {
    WideFloat result;
    if (a.is_zero() || b.is_zero()) return result;
    std::array<std::uint64_t, 2 * Words> product{};
    for (std::size_t i = 0; i < Words; ++i) {
      if (a.words_[i] == 0) continue;
      Word128 carry = 0;
      for (std::size_t j = 0; j < Words; ++j, carry >>= 64) {
        carry += Word128{a.words_[i]} * b.words_[j] + product[i + j];
        product[i + j] = static_cast<std::uint64_t>(carry);
      }
      product[i + Words] = static_cast<std::uint64_t>(carry);
    }
    const unsigned shift = product.back() >> 63 ^ 1;
    for (std::size_t i = 0; i < Words; ++i) {
      result.words_[i] = product[Words + i] << shift | (product[Words + i - 1] >> 63 & shift);
    }
    result.exponent_ = a.exponent_ + b.exponent_ - shift;
    result.negative_ = a.negative_ != b.negative_;
    return result;
  }

 private:
  static constexpr auto kBits = static_cast<std::int64_t>(64 * Words);

  [[nodiscard]] bool is_zero() const { return words_.back() == 0; }
  [[nodiscard]] bool is_smaller(const WideFloat& other) const {
    if (exponent_ != other.exponent_) return exponent_ < other.exponent_;
    std::size_t i = Words - 1;
    while (i > 0 && words_[i] == other.words_[i]) --i;
    return words_[i] < other.words_[i];
  }

  // The 64 bits from `bit` up, with zeros beyond both ends.
  [[nodiscard]] std::uint64_t bits_from(std::int64_t bit) const {
    const auto word = [&](std::int64_t i) {
      return static_cast<std::size_t>(i) < Words ? words_[static_cast<std::size_t>(i)] : 0;
    };
    return static_cast<std::uint64_t>((Word128{word((bit >> 6) + 1)} << 64 | word(bit >> 6)) >>
                                      (bit & 63));
  }
  [[nodiscard]] WideFloat shifted_down(std::int64_t bits) const {
    WideFloat result = *this;
    for (std::int64_t at = 0; at < kBits; at += 64) result.words_[at / 64] = bits_from(at + bits);
    result.exponent_ += bits;
    return result;
  }

  [[nodiscard]] WideFloat plus_smaller(const WideFloat& other) const {
    const std::int64_t gap = exponent_ - other.exponent_;
    if (gap >= kBits) return *this;
    const bool subtract = negative_ != other.negative_;
    WideFloat sum = *this;
    Word128 carry = subtract ? 1 : 0;
    for (std::int64_t at = 0; at < kBits; at += 64, carry >>= 64) {
      const std::uint64_t word = other.bits_from(at + gap);
      carry += Word128{words_[at / 64]} + (subtract ? ~word : word);
      sum.words_[at / 64] = static_cast<std::uint64_t>(carry);
    }
    if (subtract) return sum.normalised();
    if (carry != 0) sum = sum.shifted_down(1);
    sum.words_.back() |= std::uint64_t{1} << 63;
    return sum;
  }

  [[nodiscard]] WideFloat normalised() const {
    std::int64_t zeros = 0;
    for (std::size_t i = Words; i-- > 0; zeros += 64) {
      if (words_[i] != 0) return shifted_down(-zeros - std::countl_zero(words_[i]));
    }
    return {};
  }

  std::array<std::uint64_t, Words> words_{};  // In [1/2, 1) or zero; the least significant first.
  std::int64_t exponent_ = 0;
  bool negative_ = false;
};

// For a probability that may be too small for a double.
using Wide = WideFloat<1>;

// Of the magnitude. Minus infinity for zero.
inline double log2_of(Wide number) {
  return std::log2(std::abs(number.fraction())) + static_cast<double>(number.exponent());
}

inline double quotient(Wide a, Wide b) {
  const auto exponent = std::clamp<std::int64_t>(a.exponent() - b.exponent(), -4096, 4096);
  return std::ldexp(a.fraction() / b.fraction(), static_cast<int>(exponent));
}

// A quotient of probabilities, which rounding must not take above 1.
inline double share_of(Wide part, Wide whole) { return std::min(1.0, quotient(part, whole)); }

}  // namespace oddslog
