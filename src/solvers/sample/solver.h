#pragma once

#include "solvers/solver/solver.h"

// Each of these looks at what the ones before it have found, and takes only what they leave.
namespace oddslog {

// Estimates, from independent worlds, the answers whose bounds are still wide.
extern const SolverKind kSamplingSolver;

// Estimates from Markov chains, where the evidence leaves too few independent worlds.
extern const SolverKind kChainSolver;

// Estimates the answers that hold in too few worlds, to within a share of their probability. Where
// it can reach the evidence in time, it also checks the chains.
extern const SolverKind kSplittingSolver;

}  // namespace oddslog
