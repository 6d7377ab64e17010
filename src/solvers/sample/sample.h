#pragma once

#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Estimates each query by sampling worlds, until every confidence interval lies within
// Options::epsilon of its estimate. Where the evidence rejects nearly all worlds it turns to Markov
// chains, and for rare answers to splitting. The guaranteed bounds stay 0 and 1.
//
// The effort limits only what rare evidence and rare answers call for, and is counted in predicted
// time. So the result depends on the problem and the settings alone, and not on the threads or the
// clock. On a stop of the Budget it returns what it has, which may be nothing (`worlds` is 0). It
// throws neither a limit's Error nor ImpossibleEvidence.
std::vector<Estimate> sample(const Problem& problem, const SolverSettings& settings,
                             const Context& context);

}  // namespace oddslog
