#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/sample/tally.h"

namespace oddslog::sampling {

struct SampleGoal {
  std::uint64_t worlds = 0;  // For each query, after rejection.
  // Of predicted time on one core, for worlds beyond `worlds_in_any_case`. They are not spent on
  // evidence that would let fewer than `worlds_of_use` pass.
  double seconds = std::numeric_limits<double>::infinity();
  double deadline = std::numeric_limits<double>::infinity();  // The same, by the clock.
  std::uint64_t worlds_in_any_case = 1;                       // Before rejection.
  std::uint64_t worlds_of_use = 0;
  std::uint64_t seed = 0;
  std::uint32_t stream = 0;  // Different streams give independent worlds.
};

struct SampleCounts {
  std::vector<Tally> tallies;  // By query.
  std::uint64_t drawn = 0;
  // The fewest worlds that any independent part of the evidence let pass.
  std::uint64_t fewest_passed = 0;
  bool misses_evidence = false;  // A part without queries let none pass.
  bool can_go_on = false;        // More time would give more worlds that are wanted.
};

// Samples on all workers. When to stop depends on how many worlds pass the evidence and on the
// clock, never on the queries' values, so each tally is binomial. On a stop of the budget, or if
// not one batch fits in memory, it returns the counts so far.
SampleCounts count_worlds(const Problem& problem, const SampleGoal& goal, const Context& context);

}  // namespace oddslog::sampling
