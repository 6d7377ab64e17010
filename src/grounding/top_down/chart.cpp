#include "grounding/top_down/chart.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace oddslog::top_down {
namespace {

Id& entry_for(Buffer<Id>& ids, Row row) {
  if (row >= ids.size()) ids.resize(row + 1, kNone);
  return ids[row];
}

template <typename Element>
Id append(Buffer<Element>& elements, const Element& element) {
  if (elements.size() >= limits::kRows) {
    throw Error(ErrorKind::kLimit, {"the ground program has too many atoms or rules"});
  }
  elements.push_back(element);
  return static_cast<Id>(elements.size() - 1);
}

}  // namespace

Chart::Opened Chart::open(TabledCall table, std::vector<Term>& arguments) {
  const Procedure& procedure = *table.procedure;
  if (procedure.number >= relations.size()) relations.resize(procedure.number + 1);
  std::unique_ptr<Relation>& relation = relations[procedure.number];
  if (!relation) relation = std::make_unique<Relation>(procedure);
  arguments.push_back(small_integer(2 * raw(table.order) + (table.is_awaited ? 1 : 0)));
  table.call = relation->calls.insert(arguments.data());
  arguments.pop_back();
  Id& id = entry_for(relation->tables, table.call);
  if (id != kNone) return {id, false};

  id = append(tables, table);
  ++relation->growth;
  live_.push_back(id);
  if (table.is_awaited) ++awaited_;
  if (table.is_awaited && procedure.answer_width() == 0) tables[id].atom = add_atom(id);
  return {id, true};
}

Id Chart::add_atom(Id table, Row values) { return append(atoms, {table, values}); }

void Chart::add_derivation(Id atom, const RulePlan* plan, Id trail) {
  atoms[atom].first_derivation = append(derivations, {plan, trail, atoms[atom].first_derivation});
}

Id Chart::add_event(Id before, TrailEntry::Kind kind, std::uint32_t value, std::uint16_t place) {
  return append(events, {before, value, kind, place});
}

void Chart::extend(Item& item, TrailEntry::Kind kind, std::uint32_t value) {
  const bool is_last = item.step == nullptr || item.step->kind == GoalStep::Kind::kEnd;
  item.trail = add_event(item.trail, kind, value, is_last ? UINT16_MAX : item.step->place);
}

Id Chart::atom_for(Id table, Row values) {
  const TabledCall& own = tables[table];
  if (own.atom != kNone) return own.atom;
  if (!own.procedure->is_pure || own.order == ProofOrder::kProofs) return add_atom(table, values);
  Id& shared = entry_for(relations[own.procedure->number]->shared_atoms, values);
  if (shared == kNone) shared = add_atom(table, values);
  return shared;
}

// A cycle would give endless proofs, so those in which an atom helps to prove itself do not count.
bool Chart::is_circular(const Item& item, Row values) {
  const Procedure* procedure = tables[item.table].procedure;
  Id& first = entry_for(relations[procedure->number]->first_proofs, values);
  if (first == kNone) {
    first = static_cast<Id>(answers.size());
    return false;
  }
  HashSet<Id> entered;
  for (std::vector<Id> trails{item.trail}; !trails.empty();) {
    Id event = trails.back();
    for (trails.pop_back(); event != kNone; event = events[event].before) {
      const Id used = events[event].value;
      if (events[event].kind != TrailEntry::Kind::kAnswer || used < first) continue;
      const TabledAnswer& answer = answers[used];
      if (answer.values == values && tables[answer.table].procedure == procedure) return true;
      if (entered.insert(used).second) trails.push_back(answer.trail);
    }
  }
  return false;
}

void Chart::conclude(const Item& item, const RulePlan* plan, std::span<const Term> values,
                     std::uint32_t variables) {
  const TabledCall& table = tables[item.table];
  Relation& relation = *relations[table.procedure->number];
  const Row row = relation.answers.insert(values.data());
  Id earlier = kNone;
  if (table.order == ProofOrder::kProofs) {
    if (is_circular(item, row)) return;
  } else if (table.has_one_answer()) {
    earlier = table.last_answer;
  } else {
    const auto [entry, is_new] = answer_of_.try_emplace({item.table, row}, answers.size());
    if (!is_new) earlier = entry->second;
    if (!is_new && item.is_sure && !answers[earlier].is_sure) entry->second = answers.size();
  }
  const Id atom = earlier != kNone ? answers[earlier].atom : atom_for(item.table, row);
  if (keeps_certain_ || !atoms[atom].is_sure) add_derivation(atom, plan, item.trail);
  if (item.is_sure) atoms[atom].is_sure = true;
  if (earlier != kNone && (answers[earlier].is_sure || !item.is_sure)) return;

  ++relation.growth;
  const bool is_sure = atoms[atom].is_sure;
  add_answer({item.table, row, variables, atom, item.trail, item.cost, is_sure, earlier != kNone});
  if (is_sure && !keeps_certain_ && table.has_one_answer()) complete(item.table);
}

void Chart::add_answer(const TabledAnswer& answer) {
  const Id id = append(answers, answer);
  TabledCall& table = tables[answer.table];
  (table.last_answer == kNone ? table.first_answer : answers[table.last_answer].next) = id;
  table.last_answer = id;
  if (table.is_awaited) return;
  for (Id waiter = std::exchange(table.first_asleep, kNone); waiter != kNone;) {
    place(std::exchange(waiter, waiters[waiter].next_asleep));
  }
}

void Chart::schedule(Task task, Cost cost) {
  TabledCall& table = tables[task.subject];
  ++table.pending;
  push(task, add_costs(table.context, table.order == ProofOrder::kNone ? cost : 0));
}

void Chart::suspend(const Item& item, std::span<const Term> slots, Id callee) {
  const auto count = static_cast<std::uint32_t>(slots.size());
  if (!place(append(waiters, {item, slots_.size(), count, callee}))) return waiters.pop_back();
  slots_.append(slots);
  ++tables[item.table].pending;
}

bool Chart::place(Id waiter_id) {
  Waiter& waiter = waiters[waiter_id];
  Cost cost = waiter.item.cost;
  if (waiter.callee != kNone) {
    TabledCall& callee = tables[waiter.callee];
    const Id answer = callee.is_awaited ? kNone : next_answer(waiter);
    if (answer == kNone && !callee.is_complete) {
      waiter.next_asleep = std::exchange(callee.first_asleep, waiter_id);
      return true;
    }
    if (answer == kNone && !callee.is_awaited) return false;
    if (answer != kNone) cost = add_costs(cost, answers[answer].cost);
  }
  const TabledCall& table = tables[waiter.item.table];
  push({nullptr, waiter_id, kNoRow},
       add_costs(table.context, table.order == ProofOrder::kNone ? cost : 0));
  return true;
}

Id Chart::consume(Id waiter_id) {
  Waiter& waiter = waiters[waiter_id];
  waiter.consumed = next_answer(waiter);
  if (place(waiter_id)) ++tables[waiter.item.table].pending;
  return waiter.consumed;
}

std::optional<Task> Chart::take() {
  while (!agenda_.empty() && agenda_.begin()->second.empty()) agenda_.erase(agenda_.begin());
  if (agenda_.empty()) return std::nullopt;
  std::vector<Task>& cheapest = agenda_.begin()->second;
  const Task task = cheapest.back();
  cheapest.pop_back();
  return task;
}

void Chart::for_each_task(FunctionRef<void(Task, Cost)> visit) const {
  for (const auto& [cost, tasks] : agenda_) {
    for (const Task task : tasks) visit(task, cost);
  }
}

// Two trails of one table part at a decision, or at two answers of one call.
bool Chart::precedes(Id first, Id second) const {
  while (first != second) {
    Id a = answers[first].trail;
    Id b = answers[second].trail;
    // An event is newer than those before it, and kNone + 1 is older than all.
    while (events[a].before != events[b].before) {
      Id& later = events[a].before + 1 > events[b].before + 1 ? a : b;
      later = events[later].before;
    }
    assert(a != b && events[a].kind == events[b].kind && "no trail is the start of another");
    if (events[a].kind == TrailEntry::Kind::kDecision) return events[a].value < events[b].value;
    first = events[a].value;
    second = events[b].value;
  }
  return false;
}

std::vector<Id> Chart::listed_answers(Id table) const {
  std::vector<Id> listed;
  for (Id answer = tables[table].first_answer; answer != kNone; answer = answers[answer].next) {
    if (!answers[answer].is_repeat) listed.push_back(answer);
  }
  const auto is_before = [this](Id a, Id b) { return precedes(a, b); };
  if (tables[table].order != ProofOrder::kNone && !std::ranges::is_sorted(listed, is_before)) {
    std::ranges::stable_sort(listed, is_before);
  }
  return listed;
}

}  // namespace oddslog::top_down
