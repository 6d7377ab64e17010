#pragma once

#include <vector>

#include "solvers/bounds/solver.h"
#include "solvers/portfolio/infer.h"
#include "solvers/sample/solver.h"

namespace oddslog::test {

// Runs the portfolio without its exact solvers, and with time enough for the limits to end it.
inline std::vector<Estimate> bound(const Problem& problem, SolverSettings settings,
                                   const Context& context, const BoundLimits& limits = {}) {
  static BoundLimits in_force;
  in_force = limits;
  const SolverKind limited{"bounds",
                           [](const Problem& p, const SolverSettings& s, const Context& c) {
                             return make_bounds_solver(p, s, c, in_force);
                           }};
  Roster roster{.tries_easy = false};
  roster.anytime = {{&kSamplingSolver, 0.4}, {&limited, 1}};
  settings.effort = 600;
  const Inference inference = infer(problem, settings, context, nullptr, roster);
  return {inference.estimates.begin(), inference.estimates.end()};
}

}  // namespace oddslog::test
