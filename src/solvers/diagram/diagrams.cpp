#include "solvers/diagram/diagrams.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "problem/lineage/remainder.h"

namespace oddslog {
namespace {

constexpr std::size_t kNodesBetweenCollections = std::size_t{1} << 20;

}  // namespace

Diagrams::Diagrams(Knowledge knowledge, const Budget& budget)
    : budget_(&budget),
      vtree_(knowledge == Knowledge::kBdd),
      next_collection_(kNodesBetweenCollections) {}

Node Diagrams::add_variable(const RandomVariable& variable) {
  const Node literal =
      nodes_.add_literal(vtree_.add_leaf(), static_cast<std::uint32_t>(variables_.size()));
  variables_.push_back(variable);
  return literal;
}

Node Diagrams::add_choice(double probability) {
  if (probability <= 0) return Node::kFalse;
  if (probability >= 1) return Node::kTrue;
  return add_variable({probability, 1 - probability, static_cast<std::uint32_t>(variable_count())});
}

std::vector<Node> Diagrams::add_alternatives(std::span<const double> probabilities) {
  if (probabilities.size() == 1) return {add_choice(probabilities[0])};
  std::vector<double> masses(probabilities.begin(), probabilities.end());
  if (const double rest = group_remainder(probabilities); rest > 0) masses.push_back(rest);

  std::vector<Node> events(masses.size(), Node::kTrue);
  std::vector<VtreeId> leaves;
  split(masses, events, static_cast<std::uint32_t>(variable_count()), leaves);
  events.resize(probabilities.size());
  return events;
}

// One variable chooses a half, given that one of the `masses` is chosen. The variables are stacked
// in preorder, so any function of the alternatives is linear in their number.
void Diagrams::split(std::span<const double> masses, std::span<Node> events, std::uint32_t group,
                     std::vector<VtreeId>& leaves) {
  if (masses.size() < 2) return;
  const std::size_t half = masses.size() / 2;
  split(masses.subspan(half), events.subspan(half), group, leaves);
  split(masses.first(half), events.first(half), group, leaves);
  const double first = std::accumulate(masses.begin(), masses.begin() + half, 0.0);
  const double second = std::accumulate(masses.begin() + half, masses.end(), 0.0);
  Node in_first = first > 0 ? Node::kTrue : Node::kFalse;
  if (first > 0 && second > 0) {
    in_first = add_variable({first / (first + second), second / (first + second), group});
    leaves.push_back(nodes_.vtree(in_first));
    if (leaves.size() > 1) vtree_.graft(leaves.back(), vtree_.root(leaves.front()));
  }
  for (std::size_t i = 0; i < events.size(); ++i) {
    events[i] = conjoin(negate_if(i >= half, in_first), events[i]);
  }
}

// A function's own vtree node, so that combining with it is one step. But an alternative of a
// choice is anchored at its last variable: what was placed above its first would have to be
// remembered for all the alternatives at once.
VtreeId Diagrams::anchor(Node node) const {
  const auto group_of = [&](Node literal) { return variables_[nodes_.variable(literal)].group; };
  if (!nodes_.is_binary(node) || !nodes_.is_literal(nodes_.binary(node).prime)) {
    return nodes_.vtree(node);
  }
  const std::uint32_t group = group_of(nodes_.binary(node).prime);
  Node rest = node;
  while (nodes_.is_binary(rest)) {
    const auto [prime, high, low] = nodes_.binary(rest);
    if (!nodes_.is_literal(prime) || group_of(prime) != group) break;
    if (high != Node::kFalse && low != Node::kFalse) break;
    rest = high == Node::kFalse ? low : high;
  }
  return nodes_.vtree(nodes_.is_literal(rest) && group_of(rest) == group ? rest : node);
}

// Grafts the operands' other trees beside the highest operand in the largest tree.
void Diagrams::join_trees(std::span<const Node> operands) {
  const auto standing = [&](Node node) {
    const VtreeId place = nodes_.vtree(node);
    return std::pair(vtree_.leaves_in_tree(place), vtree_.rank(place));
  };
  const Node host = *std::max_element(operands.begin(), operands.end(), [&](Node one, Node other) {
    return standing(one) < standing(other);
  });
  for (const Node operand : operands) {
    if (vtree_.tree(nodes_.vtree(operand)) != vtree_.tree(nodes_.vtree(host))) {
      vtree_.graft(nodes_.vtree(operand), anchor(host));
    }
  }
}

Node Diagrams::conjoin(Node one, Node other) {
  if (!is_constant(one) && !is_constant(other)) join_trees(std::array{other, one});
  return apply_.conjoin(one, other, *budget_);
}

// From the bottom of the vtree up, an operand that lies above the others is added in a few steps.
// Where adding is dear a new run begins, and the runs are merged in pairs, as in a merge sort.
Node Diagrams::conjoin_all(std::span<Node> operands) {
  constexpr std::uint64_t kCheap = 64;
  constexpr std::size_t kFew = 8;
  if (std::find(operands.begin(), operands.end(), Node::kFalse) != operands.end()) {
    return Node::kFalse;
  }
  operands =
      operands.first(std::remove(operands.begin(), operands.end(), Node::kTrue) - operands.begin());
  if (operands.size() < 2) return operands.empty() ? Node::kTrue : operands[0];
  join_trees(operands);
  const auto height = [&](Node node) { return std::pair(vtree_.rank(nodes_.vtree(node)), node); };
  std::sort(operands.begin(), operands.end(),
            [&](Node one, Node other) { return height(one) < height(other); });

  std::size_t runs = 0;
  bool extend_run = false;
  for (const Node operand : operands) {
    const std::uint64_t before = steps();
    if (!extend_run) operands[runs++] = Node::kTrue;
    operands[runs - 1] = apply_.conjoin(operands[runs - 1], operand, *budget_);
    extend_run = operands.size() <= kFew || steps() - before <= kCheap;
  }
  for (std::size_t gap = 1; gap < runs; gap *= 2) {
    for (std::size_t i = 0; i + gap < runs; i += 2 * gap) {
      operands[i] = apply_.conjoin(operands[i], operands[i + gap], *budget_);
    }
  }
  return operands[0];
}

Node Diagrams::disjoin_all(std::span<Node> operands) {
  for (Node& operand : operands) operand = ~operand;
  return ~conjoin_all(operands);
}

Wide Diagrams::count(Node node) {
  Arithmetic<Wide> numbers;
  const auto weight = [&](Node literal) {
    const RandomVariable& weights = variables_[nodes_.variable(literal)];
    return Wide(is_negated(literal) ? weights.if_false : weights.if_true);
  };
  return counter_.count(
      node, numbers, weight, [](Element) { return false; }, *budget_);
}

void Diagrams::collect_garbage(std::span<const std::span<Node>> roots) {
  apply_.clear_cache();
  counter_.renumber(nodes_.collect(roots));
  std::size_t work = nodes_.size();
  for (const std::span<Node> range : roots) work += range.size() / 4;
  next_collection_ = std::max(next_collection_, 2 * work + kNodesBetweenCollections);
}

}  // namespace oddslog
