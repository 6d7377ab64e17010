#pragma once

#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"

namespace oddslog::sampling {

// How one choice is drawn. Draws come in runs: the alternatives of a group, or independent choices
// of which at least one must hold.
struct ChoiceDraw {
  Literal literal;
  bool starts_run = true;
  double first = 0;  // The literal's probability where no earlier one of the run holds.
  double later = 0;  // Elsewhere.
};

// A draw for each choice. Their distribution is the lineage's, conditioned exactly on some events
// that the evidence implies. So the worlds that satisfy the evidence follow the posterior, and
// fewer have to be rejected.
std::vector<ChoiceDraw> plan_draws(const Lineage& lineage, std::span<const Literal> evidence,
                                   const Budget& budget);

}  // namespace oddslog::sampling
