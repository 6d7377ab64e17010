#pragma once

#include <cstddef>
#include <vector>

#include "base/context.h"
#include "lineage/problem.h"

namespace oddslog {

// Caps on the work for one query, besides time and memory. Tests set them low.
struct BoundLimits {
  std::size_t size = std::size_t{1} << 24;  // Of the structures that one refinement builds.
  unsigned rounds = 64;                     // Refinements of one query.
};

// Gives each query guaranteed bounds, and a sampled estimate between them. Tightens the widest
// first, until all are within Options::convergence or `seconds` have passed. On a stop of the
// Budget it returns what it has, and does not throw. Throws ImpossibleEvidence only with a proof.
std::vector<Estimate> bound(const Problem& problem, const Context& context, double seconds,
                            const BoundLimits& limits = {});

}  // namespace oddslog
