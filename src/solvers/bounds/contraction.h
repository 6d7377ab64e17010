#pragma once

#include "base/budget.h"
#include "problem/lineage/problem.h"

namespace oddslog::bounding {

// Merges atoms that imply each other in all but a few worlds, as those in the dense core of a
// network do. Most of the treewidth is in such a core, and most of the length of a proof.
//
// Returns the *slack*, which is within the tolerance: a bound on the probability of the worlds in
// which the merged atoms may differ. In all other worlds every literal keeps its value, so no
// probability moves by more. A monotone atom can only gain. And since those other worlds are an
// increasing event, by Harris's inequality it gains no more than that share of its new probability.
double contract(Problem& problem, double tolerance, const Budget& budget);

}  // namespace oddslog::bounding
