#pragma once

#include "solvers/solver/solver.h"

namespace oddslog {

// Exact, by compiling to a BDD or an SDD, which can be small where the treewidth is not.
extern const SolverKind kDiagramSolver;

}  // namespace oddslog
