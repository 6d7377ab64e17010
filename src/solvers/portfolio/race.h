#pragma once

#include <vector>

#include "base/function_ref.h"
#include "solvers/portfolio/workload.h"

namespace oddslog {

struct RaceResult {
  std::vector<Part> unsolved;    // Of the independent parts. Some may be only evidence.
  std::vector<Part> affordable;  // Left for a cluster: a solver predicts that it can solve them.
};

// Lets the exact solvers take turns on each independent part, in slices that grow geometrically.
// The turns before the one that succeeds thus cost a constant factor of it, without anyone knowing
// beforehand which solver suits (Luby, Sinclair and Zuckerman 1993). The slice that is shortest for
// each of its answers goes first. A part that resists is split into families, and these into single
// queries, which join the race: a hard query does not cost an easy one its exact answer.
//
// `before_long_turn` is given the parts that are open. If it `only_plans`, the race solves nothing
// that takes more than one slice.
RaceResult race(const Workload& workload, bool only_plans,
                FunctionRef<void(const std::vector<Part>&)> before_long_turn);

}  // namespace oddslog
