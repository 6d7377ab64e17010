#include "problem/proofs/proof_search.h"

#include <algorithm>
#include <cmath>

#include "problem/lineage/structure.h"

namespace oddslog {
namespace {

// Costs are multiples of this, so that they add exactly and equally good proofs tie. Each rule
// costs one, which keeps the search from wandering among certain rules.
constexpr double kUnit = 0x1p-36;

double cost_of(double probability) { return std::round(-std::log(probability) / kUnit) * kUnit; }

}  // namespace

ProofSearch::ProofSearch(const Lineage& lineage, AtomId goal, bool proofs_never_share,
                         const Budget& budget)
    : lineage_(lineage),
      estimates_(tree_costs(
          lineage, kUnit,
          [&](Literal l) { return l.is_choice() ? cost_of(choice_probability(lineage, l)) : 0; },
          budget)),
      is_admissible_(proofs_never_share),
      assumptions_(lineage),
      derived_(lineage.atom_count(), false) {
  goals_ = {{}, {goal, 0, estimates_[raw(goal)]}};
  states_.push_back({.goals = 1});
  path_.push_back({0, 0, 0});
  agenda_.emplace(0, 0);
}

std::optional<Derivation> ProofSearch::step(double too_much) {
  const Entry entry = agenda_.top();
  agenda_.pop();
  const double cost = states_[entry.second].cost;
  if ((is_admissible_ ? -entry.first : cost) >= too_much) {
    shelved_.push_back(entry);
    return std::nullopt;
  }
  if (!move_to(entry.second)) return std::nullopt;
  if (path_.back().open_goals != 0) {
    branch();
    return std::nullopt;
  }
  Derivation proof{{}, assumptions_.leaves(), path_.back().probability, cost};
  for (const Visit& visit : std::span(path_).subspan(1)) {
    proof.rules.emplace_back(states_[visit.state].head, states_[visit.state].rule);
  }
  return proof;
}

void ProofSearch::reconsider() {
  for (const Entry& entry : std::exchange(shelved_, {})) agenda_.push(entry);
}

// Undoes and redoes steps by way of the common ancestor. False if the state needs an atom to
// derive itself.
bool ProofSearch::move_to(std::uint32_t state) {
  descent_.clear();
  const auto on_path = [&](std::uint32_t s) {
    return states_[s].depth < path_.size() && path_[states_[s].depth].state == s;
  };
  for (; !on_path(state); state = states_[state].parent) descent_.push_back(state);
  for (; path_.back().state != state; path_.pop_back()) {
    assumptions_.truncate(path_.back().assumptions);
    for (; closed_.size() > path_.back().derived; closed_.pop_back()) {
      derived_[raw(closed_.back())] = false;
    }
  }
  std::for_each(descent_.rbegin(), descent_.rend(), [&](std::uint32_t next) { enter(next); });
  const std::uint32_t open = path_.back().open_goals;
  return open == 0 || !assumptions_.has(Literal(goals_[open].atom));
}

void ProofSearch::enter(std::uint32_t number) {
  const State& state = states_[number];
  Visit visit{number, assumptions_.size(), closed_.size(), state.goals, path_.back().probability};
  visit.probability *= assume(state.head, state.rule).probability;
  for (; visit.open_goals != 0; visit.open_goals = goals_[visit.open_goals].below) {
    const Goal& goal = goals_[visit.open_goals];
    if (goal.closes) {
      derived_[raw(goal.atom)] = true;
      closed_.push_back(goal.atom);
    } else if (!derived_[raw(goal.atom)]) {
      break;
    }
  }
  path_.push_back(visit);
}

ProofSearch::Price ProofSearch::assume(AtomId head, std::uint32_t rule) {
  Price price{assumptions_.add(Literal(head)), kUnit};
  if (price.probability == 0) return {0, kUnprovable};
  for (const Literal literal : lineage_.body(rule)) {
    if (is_subgoal(literal)) continue;
    const double probability = assumptions_.add(literal);
    price = {price.probability * probability, price.cost + cost_of(probability)};
  }
  return price;
}

// Branches on the first open goal.
void ProofSearch::branch() {
  const Visit visit = path_.back();
  const AtomId head = goals_[visit.open_goals].atom;
  const std::uint32_t closer = push_goal({head, goals_[visit.open_goals].below, 0, true});
  const std::size_t size = assumptions_.size();
  for (auto rule = lineage_.rules_end(head); rule-- > lineage_.rules_begin(head);) {
    const double cost = states_[visit.state].cost + assume(head, rule).cost;
    const std::uint32_t goals = push_body(rule, closer);
    assumptions_.truncate(size);
    if (cost + goals_[goals].estimate == kUnprovable) continue;
    agenda_.emplace(-(cost + goals_[goals].estimate), states_.size());
    states_.push_back({visit.state, states_[visit.state].depth + 1, head, rule, goals, cost});
  }
}

std::uint32_t ProofSearch::push_goal(Goal goal) {
  goal.estimate += goals_[goal.below].estimate;
  goals_.push_back(goal);
  return static_cast<std::uint32_t>(goals_.size() - 1);
}

std::uint32_t ProofSearch::push_body(std::uint32_t rule, std::uint32_t goals) {
  for (const Literal literal : lineage_.body(rule)) {
    if (!is_subgoal(literal) || derived_[raw(literal.atom())]) continue;
    const bool barred = assumptions_.has(literal) || assumptions_.has(~literal);
    goals =
        push_goal({literal.atom(), goals, barred ? kUnprovable : estimates_[raw(literal.atom())]});
  }
  return goals;
}

}  // namespace oddslog
