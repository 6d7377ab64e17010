#pragma once

#include <algorithm>
#include <cstdint>

namespace oddslog::bounding {

enum class Side : std::uint8_t { kLower, kUpper };

constexpr Side opposite(Side side) { return side == Side::kLower ? Side::kUpper : Side::kLower; }

// Guaranteed to hold a probability.
struct Interval {
  double lower = 0;
  double upper = 1;

  [[nodiscard]] double width() const { return upper - lower; }
  [[nodiscard]] Interval intersected(Interval other) const {
    return {std::max(lower, other.lower), std::min(upper, other.upper)};
  }
  // Allows for a relative rounding error in both ends, and for underflow.
  [[nodiscard]] Interval widened(double error) const {
    constexpr double kUnderflow = 1e-300;
    return {std::max(0.0, lower * (1 - error) - kUnderflow),
            std::min(1.0, upper * (1 + error) + kUnderflow)};
  }
};

}  // namespace oddslog::bounding
