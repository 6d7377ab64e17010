#pragma once

#include <array>
#include <limits>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// A smaller problem whose queries and evidence, position by position, have the same joint
// distribution. So the answers are the same, and so is any conflict in the evidence. Near-linear.
//
// The result holds only the cone of its queries and evidence. A query or an observation may become
// a choice literal, or a constant: an atom without rules, or its negation. A merged choice that is
// nearly certain appears as the negation of a rare one, which keeps the digits of both.
//
// After `seconds` it starts no further round.
Problem simplify(const Problem& problem, const Budget& budget,
                 double seconds = std::numeric_limits<double>::infinity());

// A simplification that holds whatever the probabilities are.
struct SymbolicProblem {
  // Its probabilities mean nothing.
  Problem problem;
  // Choices that were made up, numbered on from those of the original. Each is as probable as the
  // conjunction of two earlier, independent literals; or, if the two are the same, as that one.
  std::vector<std::array<Literal, 2>> merged;
  // For each choice of `problem`, the original or merged choice that it stands for.
  std::vector<ChoiceId> origins;
};

SymbolicProblem simplify_symbolically(const Problem& problem, const Budget& budget);

}  // namespace oddslog
