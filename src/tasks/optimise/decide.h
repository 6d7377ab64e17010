#pragma once

#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"
#include "tasks/optimise/best.h"

namespace oddslog {

struct DecisionProblem {
  Problem problem;
  std::vector<double> utilities;  // By query: what it is worth if it holds.
  // The leaders of the groups that are decided, not drawn. Of a group of several choices exactly
  // one is taken. Their probabilities mean nothing.
  std::vector<ChoiceId> decisions;
};

// The decisions with the greatest expected utility given the evidence, among those that leave it
// possible. The assignment has the choices of each decision in turn. Throws ImpossibleEvidence if
// none do, and a limit's Error if none was found.
Best decide(const DecisionProblem& given, const SolverSettings& settings, const Context& context);

}  // namespace oddslog
