#include "solvers/junction/local_model.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include "base/sort_unique.h"

namespace oddslog::junction {
namespace {

bool is_certain(const LocalModel& model, const Cause& cause) {
  const auto effects = model.effects_of(cause);
  return effects.size() == 1 && effects[0].weight == Slot::kOne && cause.miss == Slot::kZero;
}

}  // namespace

void LocalModel::clear() {
  heads.clear();
  causes.clear();
  guards.clear();
  effects.clear();
}

void LocalModel::add(std::span<const Event> when, std::span<const Effect> then, Slot miss) {
  const auto end = [](const auto& items) { return static_cast<std::uint32_t>(items.size()); };
  causes.push_back(
      {end(guards), end(guards) + end(when), end(effects), end(effects) + end(then), miss});
  guards.insert(guards.end(), when.begin(), when.end());
  effects.insert(effects.end(), then.begin(), then.end());
}

double Tabulator::find_parents(const LocalModel& model) {
  assert(std::ranges::none_of(model.guards, &Event::is_constant) && "readers fold constants");
  parents_.clear();
  for (const Event& guard : model.guards) parents_.push_back(guard.variable);
  sort_unique(parents_);
  double rows = 1;
  for (const Variable parent : parents_) rows = std::min(rows * graph_.domains[parent].size, 1e18);
  rows_ = static_cast<std::size_t>(rows);
  return rows;
}

void Tabulator::find_allowed(std::span<const Event> guards, Variable parent) {
  allowed_.clear();
  const auto consider = [&](std::uint32_t value) {
    if (std::ranges::all_of(guards, [&](const Event& guard) {
          return guard.variable != parent || graph_.holds(guard, value);
        })) {
      allowed_.push_back(value);
    }
  };
  for (const Event& guard : guards) {
    if (guard.variable != parent || guard.negated) continue;
    for (const std::uint32_t value : graph_.listed(guard)) consider(value);
    return;
  }
  for (std::uint32_t value = 0; value < graph_.domains[parent].size; ++value) consider(value);
}

std::span<const Arc> Tabulator::find_active(const LocalModel& model) {
  if (rows_ > UINT32_MAX) throw TooCostly();
  active_.clear();
  for (std::uint32_t cause = 0; cause < model.causes.size(); ++cause) {
    budget_.check();
    const std::size_t first = active_.size();
    active_.push_back({0, cause});
    for (const Variable parent : parents_) {
      find_allowed(model.guards_of(model.causes[cause]), parent);
      const std::size_t prefixes = active_.size() - first;
      if (first + prefixes * allowed_.size() > most_entries_) throw TooCostly();
      active_.resize(first + prefixes * allowed_.size());
      for (std::size_t i = active_.size() - first; i-- > 0;) {
        const std::uint32_t prefix = active_[first + i / allowed_.size()].from;
        active_[first + i] = {prefix * graph_.domains[parent].size + allowed_[i % allowed_.size()],
                              cause};
      }
    }
  }
  std::ranges::sort(active_, {},
                    [](const Arc& arc) { return std::uint64_t{arc.from} << 32 | arc.to; });
  return active_;
}

bool Tabulator::define(const LocalModel& model, const Limits& limits, std::vector<Event>& events) {
  head_count_ = model.heads.size();
  while (identity_.size() < head_count_) identity_.push_back(identity_.size());
  if (!larger_.empty()) {
    larger_.clear();
    interned_.clear();
    unions_ = decltype(unions_)();
  }
  overlapping_ = false;
  states_.assign(head_count_ + 1, {});
  set_of_value_.clear();
  cells_.clear();
  const std::size_t gates = graph_.tape.size();
  if (!tabulate(model, limits)) {
    graph_.tape.truncate(gates);
    return false;
  }
  // A function of one variable needs none of its own.
  bool is_function = parents_.size() == 1 && cells_.size() == rows_ && set_of_value_.size() > 1;
  for (std::size_t row = 0; is_function && row < rows_; ++row) {
    is_function = cells_[row].row == row && cells_[row].weight == Slot::kOne;
  }
  if (is_function) {
    for (Cell& cell : cells_) cell.value = set_of_value_[cell.value];
    set_of_value_.clear();
    for (const Cell& cell : cells_) set_of_value_.push_back(cell.value);
  }
  describe_heads(is_function ? parents_[0] : add_table(), events);
  return true;
}

bool Tabulator::tabulate(const LocalModel& model, const Limits& limits) {
  const auto required = std::ranges::count_if(model.heads, &Seen::as_true);
  if (required == 0 && rows_ > most_entries_) throw TooCostly();
  const std::span<const Arc> active = find_active(model);
  std::size_t end = 0;
  for (std::uint32_t row = 0; row < rows_; ++row) {
    // A row without a cause is all zero if some head must hold.
    if (required > 0 && end == active.size()) break;
    if (required > 0) row = active[end].from;
    const std::size_t begin = end;
    while (end < active.size() && active[end].from == row) ++end;
    if (!distribute(model, active.subspan(begin, end - begin), limits)) return false;
    for (const auto [set, weight] : shares_) {
      std::uint32_t& value = states_[set].value;
      if (value == UINT32_MAX) {
        const auto is_required = [&](std::uint32_t head) { return model.heads[head].as_true; };
        if (std::ranges::count_if(heads_in(set), is_required) != required) continue;
        value = set_of_value_.size();
        set_of_value_.push_back(set);
      }
      cells_.push_back({row, value, weight});
    }
    if (set_of_value_.size() > limits.values) return false;
    if (graph_.entries.size() + cells_.size() > most_entries_) throw TooCostly();
  }
  return true;
}

// Leaves in `shares_` the chance of each set of heads, but for those with a head seen false. The
// causes of a row act independently, so each in turn maps a distribution over sets to the next.
bool Tabulator::distribute(const LocalModel& model, std::span<const Arc> active,
                           const Limits& limits) {
  budget_.check();
  shares_.clear();
  members_.clear();
  for (const Arc& arc : active) {
    const Cause& cause = model.causes[arc.to];
    if (!is_certain(model, cause)) continue;
    members_.push_back(model.effects_of(cause)[0].head);
    if (model.heads[members_.back()].as_false) return true;
  }
  shares_.push_back({intern(model), Slot::kOne});
  for (const Arc& arc : active) {
    if (!is_certain(model, model.causes[arc.to])) apply(model, model.causes[arc.to]);
    // Sets that lack a head seen true will go, so there is room for more than the final number.
    if (shares_.size() / 4 > limits.values || (limits.exclusive && overlapping_)) return false;
  }
  return true;
}

void Tabulator::apply(const LocalModel& model, const Cause& cause) {
  Tape& tape = graph_.tape;
  const auto effects = model.effects_of(cause);
  next_.clear();
  for (const auto [set, weight] : shares_) {
    if (effects.size() == 1 && std::ranges::binary_search(heads_in(set), effects[0].head)) {
      emit(set, weight);
      continue;
    }
    emit(set, tape.multiply(weight, cause.miss));
    for (const Effect& effect : effects) {
      if (model.heads[effect.head].as_false || effect.weight == Slot::kZero) continue;
      emit(with_head(model, set, effect.head), tape.multiply(weight, effect.weight));
    }
  }
  for (const Share& share : next_) states_[share.set].position = UINT32_MAX;
  shares_.swap(next_);
}

void Tabulator::emit(Set set, Slot weight) {
  if (weight == Slot::kZero) return;
  std::uint32_t& position = states_[set].position;
  if (position == UINT32_MAX) {
    position = next_.size();
    next_.push_back({set, Slot::kZero});
  }
  next_[position].weight = graph_.tape.add(next_[position].weight, weight);
}

// The set of `members_`.
Tabulator::Set Tabulator::intern(const LocalModel& model) {
  if (members_.size() > 1) sort_unique(members_);
  if (members_.size() < 2) return members_.empty() ? 0 : members_[0] + 1;
  const auto [found, added] = interned_.try_emplace(members_, states_.size());
  if (added) {
    larger_.push_back(&found->first);
    states_.emplace_back();
    const auto unseen = [&](std::uint32_t head) { return !model.heads[head].at_all(); };
    overlapping_ = overlapping_ || std::ranges::count_if(members_, unseen) > 1;
  }
  return found->second;
}

Tabulator::Set Tabulator::with_head(const LocalModel& model, Set set, std::uint32_t head) {
  if (set == 0 || set == head + 1) return head + 1;
  Set& known = unions_[std::uint64_t{set} << 32 | head];
  if (known == 0) {
    members_.assign(heads_in(set).begin(), heads_in(set).end());
    members_.push_back(head);
    known = intern(model);
  }
  return known;
}

std::span<const std::uint32_t> Tabulator::heads_in(Set set) const {
  if (set == 0) return {};
  if (set <= head_count_) return {&identity_[set - 1], 1};
  return *larger_[set - head_count_ - 1];
}

// With fewer than two values there is no variable, only a weight for each row.
Variable Tabulator::add_table() {
  const std::uint32_t size = std::max<std::size_t>(set_of_value_.size(), 1);
  const Variable variable = size > 1 ? graph_.add_variable({.size = size}) : kNoVariable;
  const auto is_one = [](const Cell& cell) { return cell.weight == Slot::kOne; };
  if (size == 1 && cells_.size() == rows_ && std::ranges::all_of(cells_, is_one)) return variable;
  if (size > 1) parents_.push_back(variable);
  const auto position = [&](const Cell& cell) { return std::size_t{cell.row} * size + cell.value; };
  if (!cells_.empty() && is_sparse(cells_.size(), static_cast<double>(rows_) * size)) {
    std::ranges::sort(cells_, {}, position);
    std::ranges::transform(cells_, std::back_inserter(graph_.sparse[graph_.factors.size()]),
                           position);
    std::ranges::transform(cells_, graph_.add_factor(parents_, cells_.size()).begin(),
                           &Cell::weight);
    return variable;
  }
  if (graph_.entries.size() + rows_ * size > most_entries_) throw TooCostly();
  const std::span<Slot> entries = graph_.add_factor(parents_, rows_ * size);
  for (const Cell& cell : cells_) entries[position(cell)] = cell.weight;
  return variable;
}

void Tabulator::describe_heads(Variable variable, std::vector<Event>& events) {
  events.assign(head_count_, {variable});
  for (const Set set : set_of_value_) {
    for (const std::uint32_t head : heads_in(set)) ++events[head].end;
  }
  for (Event& event : events) {
    const std::uint32_t count = event.end;
    if (count == 0 || count == set_of_value_.size()) {
      event = count == 0 ? kNever : kAlways;
      continue;
    }
    event.begin = event.end = graph_.values.size();
    graph_.values.resize(graph_.values.size() + count);
  }
  for (std::uint32_t value = 0; value < set_of_value_.size(); ++value) {
    for (const std::uint32_t head : heads_in(set_of_value_[value])) {
      if (!events[head].is_constant()) graph_.values[events[head].end++] = value;
    }
  }
}

}  // namespace oddslog::junction
