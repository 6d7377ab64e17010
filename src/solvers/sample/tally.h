#pragma once

#include <cstddef>
#include <cstdint>

#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

namespace oddslog::sampling {

// Of the worlds that satisfied the evidence, those where the query held.
struct Tally {
  std::uint64_t worlds = 0;
  std::uint64_t hits = 0;
};

// Enough worlds that, by Hoeffding's inequality, all the queries at once are within
// Options::epsilon with probability Options::confidence.
std::uint64_t worlds_needed(const SolverSettings& settings, std::size_t queries);

// The frequency, with Chernoff's interval, which is never wider than Hoeffding's. It holds if the
// number of worlds was chosen without a look at the hits.
Estimate estimate_from(Tally tally, double confidence);

}  // namespace oddslog::sampling
