#pragma once

#include <cstdint>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "problem/proofs/assumptions.h"
#include "problem/proofs/tree_costs.h"

namespace oddslog {

// One rule for each atom that a proof needs, without a cycle.
struct Derivation {
  std::vector<std::pair<AtomId, std::uint32_t>> rules;
  std::vector<Literal> leaves;  // Its choices and its negated atoms, sorted, each once.
  double probability = 1;       // Of its choices together.
  double cost = 0;              // The negated logarithm of that, and a little for each rule.
};

// Lists the derivations of an atom, about the most probable first. It is A* (Hart, Nilsson and
// Raphael 1968) over partial derivations, which always work on their leftmost open atom. The
// estimate for an open atom is the cost of its cheapest tree. That counts shared choices twice, so
// it only orders the search, unless the lineage is such that no proof can share.
class ProofSearch {
 public:
  ProofSearch(const Lineage& lineage, AtomId goal, bool proofs_never_share, const Budget& budget);

  [[nodiscard]] bool done() const { return agenda_.empty(); }
  // Partial derivations so far. Each takes some hundred bytes.
  [[nodiscard]] std::size_t states() const { return states_.size(); }

  // Works on one partial derivation, and gives it if it is whole. One that must cost `too_much` or
  // more is shelved until `reconsider`.
  std::optional<Derivation> step(double too_much = kUnprovable);
  void reconsider();

 private:
  // A cell of the stacks that states share. Cell 0 is the empty stack.
  struct Goal {
    AtomId atom{};
    std::uint32_t below = 0;
    double estimate = 0;  // Of the whole stack.
    bool closes = false;  // Marks where the atom's body ends.
  };
  // Its parent, with `rule` chosen for `head`.
  struct State {
    std::uint32_t parent = 0;
    std::uint32_t depth = 0;
    AtomId head{};
    std::uint32_t rule = 0;
    std::uint32_t goals = 0;
    double cost = 0;
  };
  // A state whose assumptions are in force, and the sizes to go back to without them.
  struct Visit {
    std::uint32_t state;
    std::size_t assumptions;
    std::size_t derived;
    std::uint32_t open_goals = 1;  // The state's goals, past those that need no work.
    double probability = 1;
  };
  struct Price {
    double probability;
    double cost;
  };
  // The negated estimate of a state, so that ties go to the newest.
  using Entry = std::pair<double, std::uint32_t>;

  bool move_to(std::uint32_t state);
  void enter(std::uint32_t number);
  Price assume(AtomId head, std::uint32_t rule);
  void branch();
  std::uint32_t push_goal(Goal goal);
  std::uint32_t push_body(std::uint32_t rule, std::uint32_t goals);

  const Lineage& lineage_;
  const std::vector<double> estimates_;
  const bool is_admissible_;
  std::vector<Goal> goals_;
  std::vector<State> states_;
  std::priority_queue<Entry> agenda_;
  std::vector<Entry> shelved_;
  std::vector<Visit> path_;
  std::vector<std::uint32_t> descent_;
  Assumptions assumptions_;  // An atom is held from when its rule is chosen.
  std::vector<bool> derived_;
  std::vector<AtomId> closed_;  // The derived atoms, in order.
};

}  // namespace oddslog
