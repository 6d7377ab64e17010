#pragma once

#include "solvers/solver/solver.h"

namespace oddslog {

// Exact reliability of undirected networks: whether given nodes are, or are not, connected to a
// source. Connection is symmetric, so a bag needs only the partitions of its nodes that occur,
// where a junction tree needs all their orders.
extern const SolverKind kFrontierSolver;

}  // namespace oddslog
