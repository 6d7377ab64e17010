#pragma once

#include <optional>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "solvers/junction/junction.h"
#include "solvers/junction/schedule.h"

namespace oddslog::junction {

struct Planned {
  BucketSchedule schedule;
  // False if the one query was made the evidence: its answer is then the total, after one pass.
  bool conditional = true;
  double seconds = 0;
  std::size_t bytes = 0;
  Lineage choices;  // Those that the inputs of the schedule's tape refer to. It has no atoms.
};

// Tries the encodings of a problem, and keeps the cheapest within the limits. A symbolic plan
// holds for any probabilities.
std::optional<Planned> plan(Problem cone, bool symbolic, const PlanLimits& limits,
                            const Budget& budget);

}  // namespace oddslog::junction
