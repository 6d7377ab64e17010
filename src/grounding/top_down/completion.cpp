// How a Chart finds that a table can gain nothing more.

#include <utility>

#include "base/components.h"
#include "base/grouped.h"
#include "grounding/top_down/chart.h"

namespace oddslog::top_down {

void Chart::finish(Id table) {
  if (--tables[table].pending == 0) complete(table);
}

void Chart::complete(Id first) {
  for (completing_.assign(1, first); !completing_.empty();) {
    TabledCall& table = tables[completing_.back()];
    completing_.pop_back();
    if (std::exchange(table.is_complete, true)) continue;
    if (table.is_awaited) --awaited_;
    for (Id next = std::exchange(table.first_asleep, kNone); next != kNone;) {
      const Id waiter = std::exchange(next, waiters[next].next_asleep);
      const Id owner = waiters[waiter].item.table;
      if (!place(waiter) && --tables[owner].pending == 0) completing_.push_back(owner);
    }
  }
}

void Chart::for_each_asleep(FunctionRef<void(Id)> visit) const {
  for (const Id table : live_) {
    for (Id waiter = tables[table].first_asleep; waiter != kNone;) {
      visit(std::exchange(waiter, waiters[waiter].next_asleep));
    }
  }
}

bool Chart::wake_negations(Id table, FunctionRef<bool(const Waiter&)> is_due) {
  bool any = false;
  for (Id* link = &tables[table].first_asleep; *link != kNone;) {
    const Waiter& waiter = waiters[*link];
    if (waiter.item.step->kind != GoalStep::Kind::kNot || !is_due(waiter)) {
      link = &waiters[*link].next_asleep;
      continue;
    }
    push({nullptr, std::exchange(*link, waiter.next_asleep), kNoRow},
         tables[waiter.item.table].context);
    any = true;
  }
  if (any) negated_early.push_back(table);
  return any;
}

void Chart::wake_negations() {
  for (const Id table : live_) wake_negations(table, [](const Waiter&) { return true; });
}

// The tables of the cycle have no work of their own, and wait for no others.
void Chart::settle(std::span<const Id> cycle, FunctionRef<bool(Id)> is_member) {
  const auto is_inside = [&](const Waiter& waiter) { return is_member(waiter.item.table); };
  bool has_woken = false;
  for (const Id table : cycle) has_woken = wake_negations(table, is_inside) || has_woken;
  if (has_woken) return;
  for (const Id id : cycle) {
    if (const TabledCall& table = tables[id]; table.is_awaited && !table.is_complete) {
      fail(*table.where, "the solutions that this goal collects depend on its own result",
           "findall/3, once/1 and aggregates cannot lie on a cycle of calls");
    }
  }
  for (const Id table : cycle) complete(table);
}

std::size_t Chart::sweep() {
  std::erase_if(live_, [&](Id table) { return tables[table].is_complete; });
  HashMap<Id, std::uint32_t> nodes;
  for (const Id table : live_) nodes.emplace(table, nodes.size());
  std::vector<Arc> arcs;
  for_each_asleep([&](Id waiter) {
    const auto owner = nodes.find(waiters[waiter].item.table);
    if (owner != nodes.end()) arcs.push_back({owner->second, nodes.at(waiters[waiter].callee)});
  });
  const Adjacency awaited = adjacency(live_.size(), arcs);
  const Components components = strong_components(
      live_.size(), [&](std::uint32_t node) { return awaited[node]; },
      [](std::uint32_t node) { return node; });
  std::vector<std::size_t> inner_waiters(components.count);
  for (const Arc arc : arcs) {
    if (components.of[arc.from] == components.of[arc.to]) ++inner_waiters[components.of[arc.to]];
  }
  const Grouped<Id> members(components.count, [&](auto add) {
    for (std::size_t node = 0; node < live_.size(); ++node) add(components.of[node], live_[node]);
  });
  // Callees come first, and completing them changes what is pending for their callers.
  for (std::uint32_t component = 0; component < components.count; ++component) {
    std::size_t pending = 0;
    for (const Id table : members[component]) pending += tables[table].pending;
    if (pending != inner_waiters[component]) continue;
    settle(members[component], [&](Id table) {
      const auto node = nodes.find(table);
      return node != nodes.end() && components.of[node->second] == component;
    });
  }
  return live_.size() + arcs.size();
}

}  // namespace oddslog::top_down
