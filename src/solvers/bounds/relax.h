#pragma once

#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "solvers/bounds/selection.h"
#include "solvers/bounds/sweep.h"

namespace oddslog::bounding {

struct WeightedLink {
  Link link = Link::kNone;
  float weight = 0;
};

struct Relaxation {
  // Its one query is atom 0, whose one rule has a literal for each of the goal's.
  Problem problem;
  std::vector<WeightedLink> links;  // For each of its literals, what would remove it.
  bool whole = true;                // Nothing was left out: the bound is the probability itself.
};

// A smaller program whose query is at most (kLower) or at least (kUpper) as probable as the
// conjunction `goal`.
//
// The least model grows with the rules and shrinks with their bodies. So by induction over the
// strata, in every world, a lower copy implies its atom, and the atom implies its upper copy.
//
// An atom has a lower copy, which lacks the rules with a cut link, and an upper copy, which lacks
// only the cut literals. A negated literal reads the opposite copy. Two things make an upper copy
// tighter than assuming a cut literal true:
// - If the goal is a dissociable atom, an independent choice takes the literal's place.
// - In a merged trunk, one atom "escape" does. It holds if any atom outside the selected inner
//   ones does, which the inner atoms alone decide. So a bottleneck next to the facts is seen,
//   however far it is from the goal.
Relaxation relax(const Sweep& sweep, std::span<const Literal> goal, Side side,
                 const LinkSelection& selection, const Budget& budget);

}  // namespace oddslog::bounding
