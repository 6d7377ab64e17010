#include "solvers/bounds/prover.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "problem/lineage/structure.h"

namespace oddslog::bounding {
namespace {

constexpr double kRuleCost = 0.3;       // Besides the surprise of its choices.
constexpr float kReuseDiscount = 0.2F;  // After n uses a rule costs 1/n of this share.

}  // namespace

Prover::Prover(const Lineage& lineage, const sampling::Worlds& worlds, const Budget& budget)
    : lineage_(lineage),
      worlds_(worlds),
      budget_(budget),
      uses_(lineage.rule_count(), 0),
      atoms_(lineage.atom_count()) {
  // An improbable rule will serve few other worlds.
  for (std::uint32_t rule = 0; rule < lineage.rule_count(); ++rule) {
    double probability = 1;
    for (const Literal literal : lineage.body(rule)) {
      if (literal.is_choice()) probability *= choice_probability(lineage, literal);
    }
    costs_.push_back(static_cast<float>(kRuleCost - std::log(std::max(probability, 1e-30))));
  }
}

// Dijkstra's search backwards from the goal. Meanwhile what it has met is derived forwards, which
// keeps the proof free of cycles.
const std::vector<std::uint32_t>& Prover::prove(AtomId goal, unsigned lane) {
  ++search_;
  agenda_.clear();
  begun_.clear();
  watches_.clear();
  const AtomState& state = reach(goal, 0, lane);
  while (state.reason == kNone) {
    budget_.check();
    assert(!agenda_.empty() && "the goal does not hold in this world");
    std::pop_heap(agenda_.begin(), agenda_.end());
    const Attempt attempt = agenda_.back();
    agenda_.pop_back();
    if (atoms_[raw(attempt.head)].reason == kNone) begin(attempt, lane);
  }
  trace(goal);
  return proof_;
}

Prover::AtomState& Prover::reach(AtomId atom, float distance, unsigned lane) {
  AtomState& state = atoms_[raw(atom)];
  if (state.search == search_) return state;
  state = {search_};
  for (auto rule = lineage_.rules_begin(atom); rule < lineage_.rules_end(atom); ++rule) {
    bool fires = true;
    for (const Literal literal : lineage_.body(rule)) fires &= worlds_.holds(literal, lane);
    if (!fires) continue;
    agenda_.push_back({distance + costs_[rule], rule, atom});
    std::push_heap(agenda_.begin(), agenda_.end());
  }
  return state;
}

void Prover::begin(Attempt attempt, unsigned lane) {
  const auto number = static_cast<std::uint32_t>(begun_.size());
  for (const Literal literal : lineage_.body(attempt.rule)) {
    if (!is_subgoal(literal)) continue;
    AtomState& state = reach(literal.atom(), attempt.distance, lane);
    if (state.reason != kNone) continue;
    ++attempt.missing;
    const auto watch = static_cast<std::uint32_t>(watches_.size());
    watches_.push_back({number, std::exchange(state.last_watch, watch)});
  }
  begun_.push_back(attempt);
  finished_.assign(attempt.missing == 0 ? 1 : 0, number);
  // The earliest attempt on an atom is the nearest to the goal, and is the last to be pushed.
  while (!finished_.empty()) {
    const Attempt& done = begun_[finished_.back()];
    finished_.pop_back();
    AtomState& state = atoms_[raw(done.head)];
    if (state.reason != kNone) continue;
    state.reason = done.rule;
    for (auto watch = state.last_watch; watch != kNone; watch = watches_[watch].previous) {
      const std::uint32_t waiting = watches_[watch].attempt;
      if (--begun_[waiting].missing == 0) finished_.push_back(waiting);
    }
  }
}

void Prover::trace(AtomId goal) {
  proof_ = {std::exchange(atoms_[raw(goal)].reason, kNone)};
  for (std::size_t next = 0; next < proof_.size(); ++next) {
    const std::uint32_t rule = proof_[next];
    const auto uses = static_cast<float>(uses_[rule]++);
    costs_[rule] *= uses == 0 ? kReuseDiscount : uses / (uses + 1);
    for (const Literal literal : lineage_.body(rule)) {
      if (!is_subgoal(literal)) continue;
      const std::uint32_t reason = std::exchange(atoms_[raw(literal.atom())].reason, kNone);
      if (reason != kNone) proof_.push_back(reason);
    }
  }
}

}  // namespace oddslog::bounding
