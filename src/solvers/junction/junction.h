#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/workers.h"
#include "problem/lineage/problem.h"

// Exact inference by variable elimination, at a cost that follows the treewidth. Any Problem will
// do, but one that has been through `simplify` is cheaper. Both functions may run on many threads
// at once, and throw the budget's error when it stops.
namespace oddslog {

namespace junction {
struct Planned;
}

struct PlanLimits {
  double seconds = std::numeric_limits<double>::infinity();  // Of predicted solving, on one core.
  std::size_t bytes = SIZE_MAX;
  // Seconds by the clock, after which the search for an order tries no more.
  double deadline = std::numeric_limits<double>::infinity();
};

struct JunctionPlan {
  unsigned width = 0;     // One less than the variables in the largest bag.
  double seconds = 0;     // Predicted, for one core: a function of the tables, not of a clock.
  std::size_t bytes = 0;  // What solving allocates.
  std::shared_ptr<const junction::Planned> details;
};

// Chooses an elimination order. Nothing if none is found within the limits. Deterministic,
// unless the deadline passes. Takes
// about linear time, plus a search that lasts a fraction of the predicted seconds.
std::optional<JunctionPlan> plan_junction(const Problem& problem, const PlanLimits& limits,
                                          const Budget& budget);

struct SolveOptions {
  const Workers* workers = nullptr;  // Null: only the calling thread. The result is the same.
  double seconds = std::numeric_limits<double>::infinity();  // A deadline, from now, by the clock.
  // Bounds that are this close, relative to the answer, will do. That can save passes on cycles.
  double tolerance = 0;
};

// One estimate for each query of the problem that was planned; nothing if the deadline passes
// first. Where rounding matters the work is repeated in wider arithmetic. An estimate is exact, to
// about 1e-9 of itself, unless that repetition runs out of time, memory or digits: then it has
// bounds. Throws ImpossibleEvidence, with a conflict as small as a short search can make it.
std::optional<std::vector<Estimate>> solve_junction(const Problem& problem,
                                                    const JunctionPlan& plan, const Budget& budget,
                                                    const SolveOptions& options = {});

}  // namespace oddslog
