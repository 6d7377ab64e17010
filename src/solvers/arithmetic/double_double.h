#pragma once

#include <cmath>

namespace oddslog {

// A number as the sum of two doubles, good to about 100 bits if nothing cancels (Dekker 1971).
// Unlike that of a WideFloat, its exponent can run out. It is for the million easy answers: the
// tape of a small BDD takes 2.5 times as long in a WideFloat<2>. Needs -ffp-contract=off.
class DoubleDouble {
 public:
  DoubleDouble() = default;
  explicit DoubleDouble(double value) : high_(value) {}

  // One minus a probability, exactly.
  static DoubleDouble complement(double probability) {
    const double rest = 1 - probability;
    return {rest, (1 - rest) - probability};
  }

  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const double sum = a.high_ + b.high_;
    const double from_b = sum - a.high_;
    return {sum, ((a.high_ - (sum - from_b)) + (b.high_ - from_b)) + (a.low_ + b.low_)};
  }
  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble difference = a + DoubleDouble(-b.high_, -b.low_);
    return DoubleDouble(difference.high_) + DoubleDouble(difference.low_);
  }
  friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const double product = a.high_ * b.high_;
    const double lost = std::fma(a.high_, b.high_, -product);
    return {product, std::fma(a.high_, b.low_, std::fma(a.low_, b.high_, lost))};
  }
  friend DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double quotient = a.high_ / b.high_;
    const double rest = std::fma(-quotient, b.high_, a.high_) + (a.low_ - quotient * b.low_);
    return {quotient, rest / b.high_};
  }
  friend DoubleDouble abs(DoubleDouble a) {
    return a.high_ < 0 ? DoubleDouble(-a.high_, -a.low_) : a;
  }

  // The nearest double. The bits past the 80th are rounded away first, so that a value just between
  // two doubles, as 0.3 * 0.75 is, goes to the same one however it was computed.
  [[nodiscard]] double rounded() const {
    const double coarse = high_ * 0x1p-28;
    return high_ + ((low_ + coarse) - coarse);
  }

 private:
  DoubleDouble(double high, double low) : high_(high), low_(low) {}

  double high_ = 0;
  double low_ = 0;
};

}  // namespace oddslog
