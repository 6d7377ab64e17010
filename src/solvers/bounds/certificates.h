#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "solvers/bounds/selection.h"
#include "solvers/bounds/trunks.h"

namespace oddslog::bounding {

struct CertificateLimits {
  double seconds = 0;
  std::size_t links = 0;
  std::uint64_t seed = 0;
};

// Samples worlds, and selects the links that are most often needed to show why a literal of the
// goal holds (kLower) or fails (kUpper). It finds the few rules that matter in a lineage whose
// proofs are long, but each batch of worlds costs a pass over all of it.
LinkSelection select_by_certificates(const Lineage& lineage, const Trunks& trunks,
                                     std::span<const Literal> goal, Side side,
                                     const CertificateLimits& limits, const Budget& budget);

}  // namespace oddslog::bounding
