#pragma once

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"
#include "tasks/optimise/best.h"

namespace oddslog {

// The likeliest joint truth values of the queries, with all else summed out: marginal MAP. The
// score is their probability given the evidence. Throws ImpossibleEvidence, and a limit's Error if
// no possible values were found.
Best maximum_a_posteriori(const Problem& problem, const SolverSettings& settings,
                          const Context& context);

}  // namespace oddslog
