#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "solvers/diagram/diagrams.h"

namespace oddslog {

// Evidence to condition on. Functions in different trees of the vtree are independent, so a query
// meets only the observations in its own tree. Valid until the vtree next grows.
class Condition {
 public:
  // Throws ImpossibleEvidence, with positions in `observations`.
  Condition(Diagrams& diagrams, std::span<const Node> observations);

  double probability(Node query);

  // For garbage collection.
  std::span<Node> roots() { return conjunctions_; }

 private:
  Diagrams& diagrams_;
  std::vector<Node> conjunctions_;
  HashMap<VtreeId, std::size_t> by_tree_;
};

}  // namespace oddslog
