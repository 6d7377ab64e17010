#pragma once

#include "base/budget.h"
#include "solvers/bounds/sweep.h"

namespace oddslog::bounding {

// A lower bound on a monotone atom from its most probable proofs, by Boppana and Spencer's form of
// Janson's inequality. Treewidth does not matter to it: it is tight when the proofs are many, and
// each is improbable even given another.
double janson_lower_bound(const Sweep& sweep, AtomId atom, double seconds, std::size_t bytes,
                          const Budget& budget);

}  // namespace oddslog::bounding
