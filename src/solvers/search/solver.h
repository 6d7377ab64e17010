#pragma once

#include "solvers/solver/solver.h"

namespace oddslog {

// Exact inference by search, for programs that fall apart once some of their atoms are decided,
// however wide they look: networks full of certain rows, grammars, unions of joins. Its cost cannot
// be predicted.
extern const SolverKind kSearchSolver;

}  // namespace oddslog
