#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "problem/proofs/proof_search.h"

namespace oddslog::explaining {

struct Derivations {
  std::vector<Derivation> best;  // Most probable first; no one has all the leaves of another.
  bool proven_best = true;
};

// Finding the most probable proofs is NP-hard when they share choices, so the search gives up
// after `seconds`, or when it has long found nothing better.
Derivations best_derivations(const Lineage& lineage, Literal goal, std::size_t top, double seconds,
                             const Budget& budget);

}  // namespace oddslog::explaining
