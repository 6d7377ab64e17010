#pragma once

#include <cstddef>
#include <span>

#include "base/budget.h"
#include "tasks/circuit/compiled.h"

namespace oddslog::circuit {

// One row of a call. Without a gradient to fill, `upstream` and `gradient` are empty.
struct WeightRow {
  std::size_t number;
  std::span<const double> weights;
  std::span<double> answers;
  std::span<const double> upstream;
  std::span<double> gradient;
};

// Throws an Error of kind kInput if the weights are not probabilities.
void check_weights(const Compiled& compiled, const WeightRow& row);

// Does the row in as wide an arithmetic as it needs: for when doubles cancel or underflow. Throws
// an Error of kind kEvidence if the evidence has probability zero.
void evaluate_carefully(const Compiled& compiled, const WeightRow& row, const Budget& budget);

}  // namespace oddslog::circuit
