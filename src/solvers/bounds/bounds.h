#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Caps on the work, besides time and memory. Tests set them low.
struct BoundLimits {
  std::size_t links = std::size_t{1} << 20;  // Body atoms that a relaxation may keep.
  std::optional<double> table_bits;          // Cuts each relaxation to tables of about this size.
  unsigned rounds = 64;                      // For each way of tightening one bound.
  bool simplifies = true;                    // Needless if the problem comes from `simplify`.
};

// Gives each query guaranteed bounds, and a sampled estimate between them. Tightens the widest
// first, until all are within Options::convergence or `seconds` have passed. On a stop of the
// Budget it returns what it has, and does not throw. Throws ImpossibleEvidence only with a proof.
std::vector<Estimate> bound(const Problem& problem, const SolverSettings& settings,
                            const Context& context, double seconds, const BoundLimits& limits = {});

}  // namespace oddslog
