#include "tasks/tcp/estimator.h"

#include <algorithm>

namespace oddslog {

void raise_bound(Estimate& estimate, double lower, bool is_exact, bool is_negated) {
  const double bound = is_negated ? 1 - lower : lower;
  if (is_exact) estimate = Estimate::exactly(bound);
  if (estimate.exact) return;
  double& side = is_negated ? estimate.upper : estimate.lower;
  side = std::clamp(bound, estimate.lower, estimate.upper);
  const bool is_one_sided = is_negated ? estimate.lower == 0 : estimate.upper == 1;
  estimate.probability = is_one_sided ? side : (estimate.lower + estimate.upper) / 2;
  estimate.basis = Basis::kPartial;
}

Estimator::Estimator(Diagrams& diagrams, std::span<const Bracket> evidence) : diagrams_(diagrams) {
  std::vector<Node> lower;
  std::vector<Node> upper;
  for (const Bracket& observation : evidence) {
    lower.push_back(observation.lower);
    upper.push_back(observation.upper);
  }
  condition_.emplace(diagrams, upper);
  if (lower == upper) return;
  condition_.reset();
  evidence_ = {diagrams.conjoin_all(lower), diagrams.conjoin_all(upper)};
}

// P(q | e) is P(q, e) / (P(q, e) + P(not q, e)). For a lower bound the first must be least and the
// second greatest; for an upper bound, the reverse.
double Estimator::bound(Node query, bool upper) {
  if (condition_) return condition_->probability(query);
  if (is_constant(query)) return query == Node::kTrue ? 1 : 0;
  const Node with = diagrams_.conjoin(query, evidence_[upper ? 1 : 0]);
  const Node without = diagrams_.conjoin(~query, evidence_[upper ? 0 : 1]);
  if (with == Node::kFalse && without == Node::kFalse) return upper ? 0 : 1;
  return share_of(diagrams_.count(with), diagrams_.count(with) + diagrams_.count(without));
}

Estimate Estimator::estimate(Bracket query) {
  const double lower = bound(query.lower, false);
  if (condition_ && query.lower == query.upper) return Estimate::exactly(lower);
  const double upper = std::max(lower, bound(query.upper, true));
  const double probability = query.upper == Node::kTrue    ? lower
                             : query.lower == Node::kFalse ? upper
                                                           : (lower + upper) / 2;
  return {.probability = probability, .lower = lower, .upper = upper, .basis = Basis::kPartial};
}

}  // namespace oddslog
