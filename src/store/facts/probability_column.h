#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"

namespace oddslog {

// In place of a probability: a fact that was given none. One written as 1.0 is still a choice.
inline constexpr double kCertain = -1;

// The probabilities of a table's rows. Most tables give at most four decimals, and these take two
// bytes each. The first value that would not come back exactly turns the column into doubles.
class ProbabilityColumn {
 public:
  [[nodiscard]] std::size_t size() const { return narrow_.size() + wide_.size(); }
  [[nodiscard]] bool empty() const { return size() == 0; }
  double operator[](std::size_t i) const { return wide_.empty() ? narrow_[i] / kUnit : wide_[i]; }

  // If these throw, the values that were there before are unchanged.
  void append(std::span<const double> values);
  void fill_to(std::size_t size) {
    wide_.empty() ? narrow_.resize(size, kCertain * kUnit) : wide_.resize(size, kCertain);
  }
  void truncate(std::size_t size) {
    narrow_.truncate(size);
    wide_.truncate(size);
  }

 private:
  static constexpr double kUnit = 10'000;

  // At most one is in use.
  Buffer<std::int16_t> narrow_;
  Buffer<double> wide_;
};

}  // namespace oddslog
