#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/buffer.h"
#include "oddslog/methods.h"
#include "solvers/arithmetic/wide_float.h"
#include "solvers/diagram/apply.h"
#include "solvers/diagram/count.h"
#include "solvers/diagram/node_store.h"
#include "solvers/diagram/vtree.h"

namespace oddslog {

struct RandomVariable {
  double if_true;  // The two weights add up to 1, and each has its own relative precision.
  double if_false;
  std::uint32_t group;  // The first variable of the choice that this one helps to encode.
};

// Canonical Boolean functions of independent random variables: SDDs, or ordered BDDs, which are
// the SDDs of a right-linear vtree. Negation is `~` and equivalence is `==`. For one thread.
//
// The vtree needs no setting up: when an operation first combines two of its trees, the smaller is
// grafted beside the operand in the larger. A caller who knows better places them before.
//
// An operation may throw the Budget's error or OutOfSteps. What was made before stays valid.
class Diagrams {
 public:
  Diagrams(Knowledge knowledge, const Budget& budget);
  Diagrams(const Diagrams&) = delete;
  Diagrams& operator=(const Diagrams&) = delete;

  // An event of the given probability: the literal of a new variable, or a constant for 0 and 1.
  // So a function has probability zero only if it is Node::kFalse.
  Node add_choice(double probability);
  // Events that exclude each other, each a conjunction of logarithmically many new variables.
  std::vector<Node> add_alternatives(std::span<const double> probabilities);

  Node conjoin(Node one, Node other);
  Node disjoin(Node one, Node other) { return ~conjoin(~one, ~other); }
  // Linear in the number of operands if they do not interleave. These overwrite the operands.
  Node conjoin_all(std::span<Node> operands);
  Node disjoin_all(std::span<Node> operands);

  Wide count(Node node);
  double probability(Node node) { return share_of(count(node), count(node) + count(~node)); }

  // The vtree node beside which a newcomer that is combined with `node` belongs.
  [[nodiscard]] VtreeId anchor(Node node) const;
  Vtree& vtree() { return vtree_; }
  [[nodiscard]] const Vtree& vtree() const { return vtree_; }

  // For walking a diagram.
  [[nodiscard]] const NodeStore& nodes() const { return nodes_; }
  // Numbered in the order made.
  [[nodiscard]] const RandomVariable& variable(std::uint32_t number) const {
    return variables_[number];
  }
  [[nodiscard]] std::size_t variable_count() const { return variables_.size(); }

  // Frees what the roots do not reach, and renumbers them in place: any other Node is then
  // invalid. Ranges must not overlap. Collecting only when it is due costs O(1) a node.
  void collect_garbage(std::span<const std::span<Node>> roots);
  [[nodiscard]] bool collection_is_due() const { return nodes_.size() >= next_collection_; }

  // The work done so far, and a cap on it. Some five million steps take a second.
  [[nodiscard]] std::uint64_t steps() const { return apply_.steps(); }
  void limit_steps(std::uint64_t limit) { apply_.limit_steps(limit); }
  [[nodiscard]] const Budget& budget() const { return *budget_; }
  void set_budget(const Budget& budget) { budget_ = &budget; }

 private:
  Node add_variable(const RandomVariable& variable);
  void split(std::span<const double> masses, std::span<Node> events, std::uint32_t group,
             std::vector<VtreeId>& leaves);
  void join_trees(std::span<const Node> operands);

  const Budget* budget_;
  Vtree vtree_;
  NodeStore nodes_;
  Apply apply_{nodes_, vtree_};
  Buffer<RandomVariable> variables_;
  Counter<Arithmetic<Wide>> counter_{nodes_};
  std::size_t next_collection_;
};

}  // namespace oddslog
