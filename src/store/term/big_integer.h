#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace oddslog {

// An immutable integer of up to kMostDigits digits. Its operations have Python's meanings.
class BigInteger {
 public:
  // Converting to and from digits takes quadratic time, and cannot be interrupted.
  static constexpr std::size_t kMostDigits = 100'000;

  enum class Operation : std::uint8_t {
    kSum,
    kDifference,
    kProduct,
    kFlooredQuotient,  // These two need a second operand that is not zero,
    kModulus,
    kPower,  // and these three one that is not negative.
    kShiftLeft,
    kShiftRight,
    kAnd,
    kOr,
    kXor,
  };

  BigInteger() = default;  // No value at all.
  explicit BigInteger(std::int64_t value);
  // Needs a finite, whole value.
  static BigInteger of_float(double value);
  // Needs digits of the base, maybe after a minus sign. No value if the integer is too large.
  static BigInteger of_digits(std::string_view digits, int base = 10);

  [[nodiscard]] bool has_value() const { return value_ != nullptr; }
  [[nodiscard]] std::string digits() const;
  // Nothing if it does not fit.
  [[nodiscard]] std::optional<std::int64_t> as_int64() const;
  // May be infinite.
  [[nodiscard]] double as_float() const;

  // No value if the result is too large.
  [[nodiscard]] BigInteger apply(Operation operation, const BigInteger& other) const;
  // Also where neither operand fits in a float. Needs a divisor that is not zero.
  [[nodiscard]] double divided_by(const BigInteger& divisor) const;
  [[nodiscard]] std::strong_ordering compare(const BigInteger& other) const;

 private:
  struct Limbs;  // Keeps Boost.Multiprecision, which is slow to compile, in one source file.

  explicit BigInteger(Limbs limbs);

  std::shared_ptr<const Limbs> value_;
};

}  // namespace oddslog
