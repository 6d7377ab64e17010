#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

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

// Fewer independent worlds than this make a poor estimate.
std::uint64_t fewest_worlds(const SolverSettings& settings);

// The frequency, with Chernoff's interval, which is never wider than Hoeffding's. It holds if the
// number of worlds was chosen without a look at the hits.
Estimate estimate_from(Tally tally, double confidence);

// Independent estimates of one probability, each from worlds that are not independent.
struct Runs {
  explicit Runs(std::span<const double> estimates);

  double count;
  double mean = 0;
  // The independent worlds whose frequency would vary as much as the mean seems to. Infinite if the
  // runs are all the same.
  double worlds = 0;
};

// The mean, with the interval of that many worlds, widened because their number is itself an
// estimate (Korn and Graubard, 1998). It is as good as the runs are unbiased and their mean normal.
Estimate estimate_from(const Runs& runs, double confidence);
// The same for each query of the same runs, which have looked at so many worlds in all.
std::vector<Estimate> estimates_from(std::vector<Runs> queries, double worlds, double confidence);

}  // namespace oddslog::sampling
