#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "solvers/bounds/rule_graph.h"

namespace oddslog::bounding {

// Nodes that are taken to be reached, the source among them, and how near the others are to them.
class Anchors {
 public:
  Anchors(const RuleGraph& graph, const Budget& budget);

  void add(std::uint32_t node, const Budget& budget);
  [[nodiscard]] bool has(std::uint32_t node) const { return is_anchor_[node]; }
  // About the chance that a walker from the node gets to an anchor. It only steers.
  [[nodiscard]] double promise(std::uint32_t node) const { return promises_[node]; }

 private:
  const RuleGraph* graph_;
  std::vector<bool> is_anchor_;
  std::vector<double> promises_;
};

// Lower bounds on the probability that a node is reached from the anchors, in one pass over the
// network whatever its treewidth. Keep one for each thread.
//
// Give each node a factor m, which is 0 for the target and 1 for the rest. The target is missed
// with the probability E[product of m over the reached nodes]. Removing a node v can only leave the
// others less reached, and v's own factor then averages to
//     g(S) = m + (1 - m) * product of (1 - p) over S,
// where S are its arcs from reached nodes. Now -log g is submodular. So with the arcs in any order,
// the ratios g(1..j) / g(1..j-1) multiply to at least g(S) over every S (Edmonds, 1970), and each
// can be handed to the arc's tail. What arrives at the anchors bounds the miss from above. In terms
// of -log m this is a flow that leaks: it is exact on a path, and independent routes add up.
class Flow {
 public:
  // Later passes prefer the tails that would have served best in the earlier ones.
  double lower_bound(const RuleGraph& graph, const Anchors& anchors, std::uint32_t target,
                     unsigned passes, const Budget& budget);

 private:
  struct Node {
    double factor = 1;
    double promise = 0;
    double slope = 0;  // The share of more flow that would get from here to the anchors.
    bool is_seen = false;
    bool is_removed = false;
  };

  Node& see(std::uint32_t node);
  double pass(std::uint32_t target, const Budget& budget);
  double remove(std::uint32_t node);
  void learn();

  const RuleGraph* graph_ = nullptr;
  const Anchors* anchors_ = nullptr;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> seen_;
  std::vector<std::pair<float, std::uint32_t>> agenda_;         // A heap.
  std::vector<std::pair<std::uint32_t, std::size_t>> removed_;  // With their starts in `used_`.
  std::vector<RuleGraph::HalfArc> used_;
};

}  // namespace oddslog::bounding
