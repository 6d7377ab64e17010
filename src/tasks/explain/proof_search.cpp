#include "tasks/explain/proof_search.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "problem/lineage/structure.h"
#include "solvers/bounds/monotonicity.h"
#include "tasks/explain/assumptions.h"
#include "tasks/explain/forward.h"

namespace oddslog::explaining {
namespace {

// Costs are multiples of this, so that they add exactly and equally good proofs tie. Each rule
// costs one, which keeps the search from wandering among certain rules.
constexpr double kUnit = 0x1p-36;

double cost_of(double probability) { return std::round(-std::log(probability) / kUnit) * kUnit; }

// A* over partial derivations, which always work on their leftmost open atom. The estimate for an
// open atom is the cost of its cheapest tree. That counts shared choices twice, so it only orders
// the search, unless the lineage is such that no proof can share.
class ProofSearch {
 public:
  ProofSearch(const Lineage& lineage, Literal goal, std::size_t top, const Budget& budget)
      : lineage_(lineage),
        top_(top),
        budget_(budget),
        estimates_(tree_costs(
            lineage, kUnit,
            [&](Literal l) { return l.is_choice() ? cost_of(choice_probability(lineage, l)) : 0; },
            budget)),
        admissible_(bounding::Monotonicity(lineage, AtomComponents(lineage), budget)
                        .dissociable(goal.atom())),
        assumptions_(lineage),
        derived_(lineage.atom_count(), false) {
    goals_ = {{}, {goal.atom(), 0, estimates_[raw(goal.atom())]}};
    states_.push_back({.goals = 1});
    path_.push_back({0, 0, 0});
    agenda_.emplace(0, 0);
  }

  Derivations run(double seconds) {
    const Stopwatch clock;
    const std::size_t most_states = budget_.memory_left() / 1024;
    std::size_t patience = 200'000 + 4 * lineage_.rule_count();  // In states.
    for (std::size_t step = 1; !agenda_.empty(); ++step) {
      budget_.check();
      // It holds out longer while it has fewer proofs than were asked for.
      const std::size_t limit = std::min(most_states, (found_.size() < top_ ? 20 : 1) * patience);
      if (states_.size() > limit) break;
      if (step % 256 == 0 && !found_.empty() && clock.seconds() > seconds) break;
      const Entry entry = agenda_.top();
      agenda_.pop();
      if (hopeless(entry)) {
        shelved_.push_back(entry);
      } else if (move_to(entry.second) && advance()) {
        patience = std::max(patience, 4 * states_.size());
      }
    }
    Derivations result{.proven_best = agenda_.empty()};
    for (std::size_t i = 0; i < std::min(top_, found_.size()); ++i) {
      result.best.push_back(std::move(found_[i].second));
    }
    std::stable_sort(result.best.begin(), result.best.end(),
                     [](const auto& a, const auto& b) { return a.probability > b.probability; });
    return result;
  }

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
  struct Step {
    std::uint32_t state;
    std::size_t assumptions;
    std::size_t derived;
    std::uint32_t open_goals = 1;  // The state's goals, past those that need no work.
    double probability = 1;
  };
  // The negated estimate of a state, so that ties go to the newest.
  using Entry = std::pair<double, std::uint32_t>;

  [[nodiscard]] double cost_to_beat() const {
    return found_.size() < top_ ? kUnprovable : found_[top_ - 1].first;
  }
  [[nodiscard]] bool hopeless(Entry entry) const {
    return (admissible_ ? -entry.first : states_[entry.second].cost) >= cost_to_beat();
  }

  // Undoes and redoes steps by way of the common ancestor. False if the state needs an atom to
  // derive itself.
  bool move_to(std::uint32_t state) {
    std::vector<std::uint32_t> descent;
    const auto on_path = [&](std::uint32_t s) {
      return states_[s].depth < path_.size() && path_[states_[s].depth].state == s;
    };
    for (; !on_path(state); state = states_[state].parent) descent.push_back(state);
    for (; path_.back().state != state; path_.pop_back()) {
      assumptions_.truncate(path_.back().assumptions);
      for (; closed_.size() > path_.back().derived; closed_.pop_back()) {
        derived_[raw(closed_.back())] = false;
      }
    }
    std::for_each(descent.rbegin(), descent.rend(), [&](std::uint32_t next) { enter(next); });
    const std::uint32_t open = path_.back().open_goals;
    return open == 0 || !assumptions_.has(Literal(goals_[open].atom));
  }

  void enter(std::uint32_t number) {
    const State& state = states_[number];
    Step step{number, assumptions_.size(), closed_.size(), state.goals, path_.back().probability};
    step.probability *= assume(state.head, state.rule).probability;
    for (; step.open_goals != 0; step.open_goals = goals_[step.open_goals].below) {
      const Goal& goal = goals_[step.open_goals];
      if (goal.closes) {
        derived_[raw(goal.atom)] = true;
        closed_.push_back(goal.atom);
      } else if (!derived_[raw(goal.atom)]) {
        break;
      }
    }
    path_.push_back(step);
  }

  struct Price {
    double probability;
    double cost;
  };

  Price assume(AtomId head, std::uint32_t rule) {
    Price price{assumptions_.add(Literal(head)), kUnit};
    if (price.probability == 0) return {0, kUnprovable};
    for (const Literal literal : lineage_.body(rule)) {
      if (is_subgoal(literal)) continue;
      const double probability = assumptions_.add(literal);
      price = {price.probability * probability, price.cost + cost_of(probability)};
    }
    return price;
  }

  // Branches on the first open goal. True if there is none, and the proof is a new one.
  bool advance() {
    const Step step = path_.back();
    if (step.open_goals == 0) return record();
    const AtomId head = goals_[step.open_goals].atom;
    const std::uint32_t closer = push_goal({head, goals_[step.open_goals].below, 0, true});
    const std::size_t size = assumptions_.size();
    for (auto rule = lineage_.rules_end(head); rule-- > lineage_.rules_begin(head);) {
      const double cost = states_[step.state].cost + assume(head, rule).cost;
      const std::uint32_t goals = push_body(rule, closer);
      assumptions_.truncate(size);
      if (cost + goals_[goals].estimate == kUnprovable) continue;
      agenda_.emplace(-(cost + goals_[goals].estimate), states_.size());
      states_.push_back({step.state, states_[step.state].depth + 1, head, rule, goals, cost});
    }
    return false;
  }

  std::uint32_t push_goal(Goal goal) {
    goal.estimate += goals_[goal.below].estimate;
    goals_.push_back(goal);
    return static_cast<std::uint32_t>(goals_.size() - 1);
  }

  std::uint32_t push_body(std::uint32_t rule, std::uint32_t goals) {
    for (const Literal literal : lineage_.body(rule)) {
      if (!is_subgoal(literal) || derived_[raw(literal.atom())]) continue;
      const bool barred = assumptions_.has(literal) || assumptions_.has(~literal);
      goals = push_goal(
          {literal.atom(), goals, barred ? kUnprovable : estimates_[raw(literal.atom())]});
    }
    return goals;
  }

  bool record() {
    Derivation proof{.leaves = assumptions_.leaves(), .probability = path_.back().probability};
    const auto within = [](const Derivation& part, const Derivation& whole) {
      return std::includes(whole.leaves.begin(), whole.leaves.end(), part.leaves.begin(),
                           part.leaves.end());
    };
    const auto subsumes = [&](const auto& old) { return within(old.second, proof); };
    if (std::any_of(found_.begin(), found_.end(), subsumes) || defeats_itself(proof)) return false;
    if (std::erase_if(found_, [&](const auto& old) { return within(proof, old.second); }) > 0) {
      for (const Entry& entry : std::exchange(shelved_, {})) agenda_.push(entry);
    }
    for (std::size_t i = 1; i < path_.size(); ++i) {
      proof.rules.emplace_back(states_[path_[i].state].head, states_[path_[i].state].rule);
    }
    const double cost = states_[path_.back().state].cost;
    const auto later = std::find_if(found_.begin(), found_.end(),
                                    [&](const auto& old) { return old.first > cost; });
    found_.emplace(later, cost, std::move(proof));
    return true;
  }

  // Whether its leaves derive an atom that it needs to fail.
  [[nodiscard]] bool defeats_itself(const Derivation& proof) const {
    const auto& leaves = proof.leaves;
    if (std::all_of(leaves.begin(), leaves.end(), [](Literal l) { return l.is_choice(); })) {
      return false;
    }
    const std::vector<double> costs = tree_costs(
        lineage_, 0, [&](Literal l) { return assumptions_.has(l) ? 0 : kUnprovable; }, budget_);
    return std::any_of(leaves.begin(), leaves.end(),
                       [&](Literal l) { return !l.is_choice() && costs[raw(l.atom())] == 0; });
  }

  const Lineage& lineage_;
  std::size_t top_;
  const Budget& budget_;
  const std::vector<double> estimates_;
  const bool admissible_;

  std::vector<Goal> goals_;
  std::vector<State> states_;
  std::priority_queue<Entry> agenda_;
  std::vector<Entry> shelved_;  // Hopeless, unless a new proof subsumes some of the best.
  std::vector<std::pair<double, Derivation>> found_;  // By cost.

  std::vector<Step> path_;
  Assumptions assumptions_;  // An atom is held from when its rule is chosen.
  std::vector<bool> derived_;
  std::vector<AtomId> closed_;  // The derived atoms, in order.
};

}  // namespace

Derivations best_derivations(const Lineage& lineage, Literal goal, std::size_t top, double seconds,
                             const Budget& budget) {
  if (top == 0) return {};
  if (is_subgoal(goal)) return ProofSearch(lineage, goal, top, budget).run(seconds);
  const double probability = goal.is_choice() ? choice_probability(lineage, goal) : 1;
  const auto never = [](Literal) { return kUnprovable; };
  const bool fails = goal.is_choice()
                         ? probability == 0
                         : tree_costs(lineage, 0, never, budget)[raw(goal.atom())] == 0;
  if (fails) return {};
  return {{{.leaves = {goal}, .probability = probability}}};
}

}  // namespace oddslog::explaining
