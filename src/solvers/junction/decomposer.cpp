#include "solvers/junction/decomposer.h"

#include <algorithm>
#include <array>
#include <utility>

namespace oddslog::junction {
namespace {

constexpr std::array kCertainEffect{Effect{0, Slot::kOne}};

}  // namespace

Event Decomposer::define_head(const LocalModel& model) {
  tabulator_.find_parents(model);
  tabulator_.define(model, {}, events_);
  return events_[0];
}

bool Decomposer::condense(std::span<const Event> guards, std::size_t most) {
  guards_.assign(guards.begin(), guards.end());
  std::ranges::stable_sort(guards_, std::greater(), &Event::variable);
  while (guards_.size() > most) {
    pair_.clear();
    pair_.heads.emplace_back();
    pair_.add(std::span(guards_).last(2), kCertainEffect, Slot::kZero);
    guards_.resize(guards_.size() - 2);
    const Event both = define_head(pair_);
    if (!both.is_constant()) {
      guards_.push_back(both);
    } else if (!both.negated) {
      return false;
    }
  }
  return true;
}

Event Decomposer::chain_of_causes(const LocalModel& model) {
  // Causes with the same guarding variables make one link. Links follow the order of those
  // variables, so that the chains of several atoms run side by side.
  struct Placed {
    std::uint64_t variables;
    std::uint32_t cause;
    auto operator<=>(const Placed&) const = default;
  };
  std::vector<Placed> order;
  narrow_.clear();
  for (const Cause& cause : model.causes) {
    if (!condense(model.guards_of(cause), 2)) continue;
    std::uint64_t key = 0;
    if (!guards_.empty()) {
      const auto [low, high] = std::minmax(guards_.front().variable, guards_.back().variable);
      key = (std::uint64_t{high} + 1) << 32 | low;
    }
    order.push_back({key, static_cast<std::uint32_t>(order.size())});
    narrow_.add(guards_, model.effects_of(cause), cause.miss);
  }
  std::sort(order.begin(), order.end());
  Event so_far = kNever;
  std::size_t next = 0;
  do {
    link_.clear();
    if (!so_far.is_constant() || so_far.negated) {
      link_.add({&so_far, so_far.is_constant() ? 0U : 1U}, kCertainEffect, Slot::kZero);
    }
    for (const std::size_t first = next;
         next < order.size() && order[next].variables == order[first].variables; ++next) {
      const Cause& cause = narrow_.causes[order[next].cause];
      link_.add(narrow_.guards_of(cause), narrow_.effects_of(cause), cause.miss);
    }
    const Seen seen = model.heads[0];
    link_.heads.push_back({seen.as_true && next == order.size(), seen.as_false});
    so_far = define_head(link_);
  } while (next < order.size());
  return so_far;
}

void Decomposer::chain_of_alternatives(const LocalModel& model, std::vector<Event>& events) {
  enum State : std::uint32_t { kNotYet, kHere, kEarlier, kStates };
  events.clear();
  scope_.clear();
  for (const Effect& effect : model.effects) {
    const Seen seen = model.heads[effect.head];
    const bool first = events.empty();
    const bool last = events.size() + 1 == model.effects.size();
    if (scope_.size() == 2) scope_.erase(scope_.begin());
    scope_.push_back(graph_.add_variable({.size = kStates}));
    events.push_back(FactorGraph::is_true(scope_.back()));
    const std::span<Slot> entries = graph_.add_factor(scope_, first ? kStates : kStates * kStates);
    if (!seen.as_false) entries[kHere] = effect.weight;
    if (seen.as_true) continue;
    entries[kNotYet] = last ? model.causes[0].miss : Slot::kOne;
    if (first) continue;
    entries[kHere * kStates + kEarlier] = entries[kEarlier * kStates + kEarlier] = Slot::kOne;
  }
}

void Decomposer::require_a_cause(const LocalModel& model) {
  const Variable term = graph_.add_variable({.size = 2, .is_signed = true});
  std::ranges::fill(graph_.add_factor({&term, 1}, 2), Slot::kOne);
  for (const Cause& cause : model.causes) {
    if (!condense(model.guards_of(cause), 1)) continue;
    const Event guard = guards_.empty() ? kAlways : guards_[0];
    scope_.assign(guards_.size(), guard.variable);
    scope_.push_back(term);
    add_misses(guard, 2, cause.miss, 0, false);
  }
}

Variable Decomposer::add_level(std::uint32_t cycle, Seen seen) {
  if (seen.as_true && seen.as_false) graph_.add_factor({}, 1);
  if (seen.as_false) return kNoVariable;
  const Variable level = graph_.add_variable({.cycle = cycle});
  if (seen.as_true) graph_.add_factor({&level, 1}, 2, 1)[1] = Slot::kOne;
  return level;
}

// A long body is cut by a new atom `both :- b1, b2`, which leaves the least model as it is. A body
// with an atom that is seen false, or with the head itself, can derive nothing.
void Decomposer::add_rule(Variable head, std::vector<Variable>& body, std::span<const Event> guards,
                          Slot miss) {
  std::ranges::sort(body, std::greater());
  body.erase(std::unique(body.begin(), body.end()), body.end());
  const auto has = [&](Variable level) { return std::ranges::find(body, level) != body.end(); };
  if (miss == Slot::kOne || has(kNoVariable) || has(head) || !condense(guards, 1)) return;
  while (body.size() > 2) {
    const Variable both = add_level(graph_.domains[body[0]].cycle, {});
    add_short_rule(both, std::span(body).last(2), kAlways, Slot::kZero);
    body.pop_back();
    body.back() = both;
  }
  add_short_rule(head, body, guards_.empty() ? kAlways : guards_[0], miss);
}

void Decomposer::add_short_rule(Variable head, std::span<const Variable> body, Event guard,
                                Slot miss) {
  const bool has_head = head != kNoVariable;
  scope_.clear();
  if (!guard.is_constant()) scope_.push_back(guard.variable);
  if (has_head) scope_.push_back(head);
  scope_.insert(scope_.end(), body.begin(), body.end());
  const std::uint8_t levels = body.size() + (has_head ? 1 : 0);
  add_misses(guard, levels == 0 ? 1 : 2, miss, levels, has_head);
}

// A factor over `scope_`, with `width` entries for each value of the guard's variable. All are 1,
// but for the last where the guard holds.
void Decomposer::add_misses(Event guard, std::size_t width, Slot miss, std::uint8_t levels,
                            bool has_head) {
  const std::uint32_t values = guard.is_constant() ? 1 : graph_.domains[guard.variable].size;
  const std::span<Slot> entries = graph_.add_factor(scope_, values * width, levels, has_head);
  std::ranges::fill(entries, Slot::kOne);
  for (std::uint32_t value = 0; value < values; ++value) {
    if (graph_.holds(guard, value)) entries[(value + 1) * width - 1] = miss;
  }
}

Event Decomposer::truth_of(Variable level) {
  const Variable truth = graph_.add_variable({.size = 2});
  const std::span<Slot> entries = graph_.add_factor(std::array{truth, level}, 4, 1);
  entries[0] = entries[3] = Slot::kOne;
  return FactorGraph::is_true(truth);
}

}  // namespace oddslog::junction
