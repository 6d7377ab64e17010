#pragma once

#include <optional>
#include <span>
#include <vector>

#include "problem/lineage/problem.h"
#include "solvers/diagram/condition.h"
#include "solvers/diagram/diagrams.h"

namespace oddslog {

// Formulas between which an event lies. A formula that was cut off holds in too few worlds, so it
// is a lower one, with `true` above it.
struct Bracket {
  Node lower;
  Node upper;

  Bracket operator~() const { return {~upper, ~lower}; }
};

// Adds to an estimate that an atom has the probability `lower`, or unless that `is_exact`, more.
// The estimate may be of its negation.
void raise_bound(Estimate& estimate, double lower, bool is_exact, bool is_negated);

// Bounds the probabilities of brackets, given evidence that may be known only as brackets too.
class Estimator {
 public:
  // Throws ImpossibleEvidence if even the upper formulas conflict.
  Estimator(Diagrams& diagrams, std::span<const Bracket> evidence);

  // Its probability is that of the side that has a formula.
  Estimate estimate(Bracket query);

  // For garbage collection.
  std::span<Node> roots() { return condition_ ? condition_->roots() : std::span(evidence_); }

 private:
  double bound(Node query, bool upper);

  Diagrams& diagrams_;
  std::optional<Condition> condition_;  // If the evidence is exact.
  std::vector<Node> evidence_;          // Else its lower and its upper formula.
};

}  // namespace oddslog
