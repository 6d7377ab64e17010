#pragma once

#include <span>

namespace oddslog {

// Probabilities that are meant to add up to 1 may miss it by this much: arithmetic in programs
// keeps 15 digits.
inline constexpr double kGroupRounding = 1e-14;

// The probability that no choice of a group is true. Exactly 0 if several add up to 1 but for
// rounding, so that evidence against them all is impossible, not merely unlikely.
inline double group_remainder(std::span<const double> alternatives) {
  double left = 1;
  double lost = 0;  // Kahan's compensation.
  for (const double probability : alternatives) {
    const double next = left - probability;
    lost += (left - next) - probability;
    left = next;
  }
  left += lost;
  return alternatives.size() > 1 && left <= kGroupRounding ? 0 : left;
}

}  // namespace oddslog
