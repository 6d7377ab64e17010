#pragma once

#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Estimates each query by sampling worlds, until every confidence interval lies within
// Options::epsilon of its estimate. Each interval covers the truth with probability
// Options::confidence at least, whenever the run ends. The guaranteed bounds stay 0 and 1.
//
// `seconds` limits only the extra worlds that rare evidence calls for; a warning then says so. On
// a stop of the Budget it returns what it has, which may be nothing (`worlds` is 0). It throws
// neither a limit's Error nor ImpossibleEvidence. Unless time ends the run, the result depends on
// the problem and the options alone, and not on the threads or the processor.
std::vector<Estimate> sample(const Problem& problem, const SolverSettings& settings,
                             const Context& context);

}  // namespace oddslog
