#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "base/budget.h"
#include "solvers/solver/settings.h"

namespace oddslog::sampling {

// Tells when some seconds are used up. `--method sample` must give the same result in every run, so
// it goes by the predicted time of the work done; the portfolio goes by the clock.
class Meter {
 public:
  Meter(double seconds, const SolverSettings& settings)
      : seconds_(seconds), reads_clock_(settings.method != Method::kSample) {}

  void add_work(double seconds) { work_ += seconds; }
  [[nodiscard]] double left() const { return seconds_ - (reads_clock_ ? clock_.seconds() : work_); }
  // How many of `count` tasks to start. By the clock, each must see for itself when to stop.
  [[nodiscard]] std::size_t affordable(std::size_t count, double seconds_each) const {
    const double fitting = std::ceil(std::max(0.0, left()) / seconds_each);
    return reads_clock_ || fitting >= static_cast<double>(count)
               ? count
               : static_cast<std::size_t>(fitting);
  }

 private:
  Stopwatch clock_;
  double seconds_;
  double work_ = 0;
  bool reads_clock_;
};

}  // namespace oddslog::sampling
