#pragma once

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "problem/simplify/condensation.h"

namespace oddslog::junction {

// If each vertex of a subgraph has k neighbours in it, so has the first of them to be eliminated.
// Whether some atoms of a cycle each share rules with so many of the others that one bag must
// have more than `states`. Linear, and far cheaper than encoding the problem and trying an order.
// It takes the rules as they stand, but for those that an observation contradicts directly.
bool has_dense_core(const Problem& problem, const Condensation& condensation, double states,
                    const Budget& budget);

}  // namespace oddslog::junction
