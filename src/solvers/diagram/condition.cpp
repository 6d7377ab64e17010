#include "solvers/diagram/condition.h"

#include <algorithm>

#include "problem/lineage/problem.h"

namespace oddslog {
namespace {

Node conjoin_observations(Diagrams& diagrams, std::span<const Node> observations,
                          std::span<const std::size_t> positions) {
  std::vector<Node> operands;
  for (const std::size_t position : positions) operands.push_back(observations[position]);
  return diagrams.conjoin_all(operands);
}

// The last member of the shortest conflicting prefix is needed; with it put first, so is the last
// of the next such prefix, and so on. A long conflict is given as far as it was narrowed down.
[[noreturn]] void throw_conflict(Diagrams& diagrams, std::span<const Node> observations,
                                 std::vector<std::size_t> suspects) {
  constexpr std::size_t kMostNeeded = 16;
  for (std::size_t needed = 0; needed < std::min(suspects.size(), kMostNeeded); ++needed) {
    std::size_t low = needed;
    std::size_t high = suspects.size();
    while (low < high) {
      const std::size_t middle = (low + high) / 2;
      if (conjoin_observations(diagrams, observations, {suspects.data(), middle}) == Node::kFalse) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    suspects.resize(high);
    std::rotate(suspects.begin(), suspects.end() - 1, suspects.end());
  }
  std::sort(suspects.begin(), suspects.end());
  ImpossibleEvidence impossible;
  impossible.conflict = std::move(suspects);
  throw ImpossibleEvidence(impossible);
}

}  // namespace

Condition::Condition(Diagrams& diagrams, std::span<const Node> observations) : diagrams_(diagrams) {
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (observations[i] == Node::kFalse) throw_conflict(diagrams, observations, {i});
    if (observations[i] == Node::kTrue) continue;
    const VtreeId tree = diagrams.vtree().tree(diagrams.nodes().vtree(observations[i]));
    const auto [entry, is_new] = by_tree_.try_emplace(tree, groups.size());
    if (is_new) groups.emplace_back();
    groups[entry->second].push_back(i);
  }
  for (const std::vector<std::size_t>& group : groups) {
    conjunctions_.push_back(conjoin_observations(diagrams, observations, group));
    if (conjunctions_.back() == Node::kFalse) throw_conflict(diagrams, observations, group);
  }
}

double Condition::probability(Node query) {
  if (is_constant(query)) return query == Node::kTrue ? 1 : 0;
  const auto found = by_tree_.find(diagrams_.vtree().tree(diagrams_.nodes().vtree(query)));
  if (found == by_tree_.end()) return diagrams_.probability(query);
  const Node evidence = conjunctions_[found->second];
  return share_of(diagrams_.count(diagrams_.conjoin(query, evidence)), diagrams_.count(evidence));
}

}  // namespace oddslog
