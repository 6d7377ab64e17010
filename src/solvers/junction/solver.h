#pragma once

#include "solvers/solver/solver.h"

namespace oddslog {

// Exact, by variable elimination. It plans first, and solves only if the turn is long enough.
extern const SolverKind kJunctionSolver;

}  // namespace oddslog
