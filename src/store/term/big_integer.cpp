#include "store/term/big_integer.h"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cassert>
#include <charconv>
#include <cmath>
#include <utility>

namespace oddslog {
namespace {

using Unbounded = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                boost::multiprecision::et_off>;

// The most that kMostDigits digits can need, at log2(10) bits each.
constexpr std::int64_t kMostBits = BigInteger::kMostDigits * 33'220 / 10'000;

std::int64_t bit_length(const Unbounded& value) {
  return value.is_zero() ? 0 : static_cast<std::int64_t>(msb(abs(value))) + 1;
}

// `value` times 2^exponent. The library's own conversion may throw where the result is infinite.
double scaled_float(const Unbounded& value, std::int64_t exponent) {
  const auto dropped = static_cast<unsigned>(std::max<std::int64_t>(0, bit_length(value) - 64));
  const Unbounded size = abs(value);
  auto top = (size >> dropped).convert_to<std::uint64_t>();
  if (dropped > 0 && lsb(size) < dropped) top |= 1;  // So that it does not round as a tie.
  return value.sign() * std::ldexp(static_cast<double>(top), static_cast<int>(exponent + dropped));
}

// The library's quotient is rounded towards zero.
Unbounded floored_quotient(const Unbounded& a, const Unbounded& b) {
  const Unbounded quotient = a / b;
  return a.sign() != b.sign() && quotient * b != a ? quotient - 1 : quotient;
}

// Nothing if the result is sure to be too large, which is known before it is computed.
std::optional<Unbounded> exact_result(BigInteger::Operation operation, const Unbounded& a,
                                      const Unbounded& b) {
  using enum BigInteger::Operation;
  const auto count = [&] {
    assert(b.sign() >= 0 && "a negative power or shift is not an integer operation");
    return b > kMostBits ? unsigned{kMostBits} + 1 : b.convert_to<unsigned>();
  };
  switch (operation) {
    case kSum:
      return a + b;
    case kDifference:
      return a - b;
    case kProduct:
      return a * b;
    case kFlooredQuotient:
      return floored_quotient(a, b);
    case kModulus:
      return a - floored_quotient(a, b) * b;
    case kPower:
      if (bit_length(a) <= 1) return pow(a, b.is_zero() ? 0U : bit_test(b, 0) ? 1U : 2U);
      if ((bit_length(a) - 1) * count() > kMostBits) return std::nullopt;
      return pow(a, count());
    case kShiftLeft:
      return a * (Unbounded(1) << count());
    case kShiftRight:
      return floored_quotient(a, Unbounded(1) << count());
    case kAnd:
      return a & b;
    case kOr:
      return a | b;
    case kXor:
      break;
  }
  return a ^ b;
}

}  // namespace

struct BigInteger::Limbs {
  Unbounded integer;
};

BigInteger::BigInteger(Limbs limbs) {
  if (bit_length(limbs.integer) <= kMostBits) value_ = std::make_shared<Limbs>(std::move(limbs));
}

BigInteger::BigInteger(std::int64_t value) : BigInteger(Limbs{Unbounded(value)}) {}

BigInteger BigInteger::of_float(double value) { return BigInteger(Limbs{Unbounded(value)}); }

BigInteger BigInteger::of_digits(std::string_view digits, int base) {
  constexpr std::size_t kDigitsInWord = 15;
  const bool is_negative = digits.starts_with('-');
  digits.remove_prefix(is_negative ? 1 : 0);
  Unbounded value;
  while (!digits.empty() && bit_length(value) <= kMostBits) {
    const std::size_t count = std::min(kDigitsInWord, digits.size());
    std::uint64_t word = 0;
    std::uint64_t scale = 1;
    std::from_chars(digits.data(), digits.data() + count, word, base);
    for (std::size_t i = 0; i < count; ++i) scale *= base;
    value = value * scale + word;
    digits.remove_prefix(count);
  }
  return BigInteger(Limbs{is_negative ? -value : value});
}

std::string BigInteger::digits() const { return value_->integer.str(); }

std::optional<std::int64_t> BigInteger::as_int64() const {
  if (value_->integer < INT64_MIN || value_->integer > INT64_MAX) return std::nullopt;
  return value_->integer.convert_to<std::int64_t>();
}

double BigInteger::as_float() const { return scaled_float(value_->integer, 0); }

BigInteger BigInteger::apply(Operation operation, const BigInteger& other) const {
  std::optional<Unbounded> result = exact_result(operation, value_->integer, other.value_->integer);
  return result ? BigInteger(Limbs{std::move(*result)}) : BigInteger();
}

// The operands are scaled so that their whole quotient has more bits than a float keeps.
double BigInteger::divided_by(const BigInteger& divisor) const {
  constexpr std::int64_t kQuotientBits = 128;
  const Unbounded& a = value_->integer;
  const Unbounded& b = divisor.value_->integer;
  const auto shift = static_cast<int>(kQuotientBits + bit_length(b) - bit_length(a));
  const Unbounded scale = Unbounded(1) << std::abs(shift);
  return scaled_float(shift > 0 ? a * scale / b : a / (b * scale), -shift);
}

std::strong_ordering BigInteger::compare(const BigInteger& other) const {
  return value_->integer.compare(other.value_->integer) <=> 0;
}

}  // namespace oddslog
