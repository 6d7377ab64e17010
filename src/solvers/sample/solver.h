#pragma once

#include "solvers/solver/solver.h"

namespace oddslog {

// Estimates, from independent worlds, the answers whose bounds are still wide.
extern const SolverKind kSamplingSolver;

}  // namespace oddslog
