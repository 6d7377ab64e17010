#include "grounding/top_down/translation.h"

#include <algorithm>

#include "grounding/record/describe.h"
#include "grounding/record/parameters.h"
#include "language/syntax/writer.h"

namespace oddslog::top_down {

Translation::Translation(const Search& search, Lineage& lineage, Provenance* provenance)
    : search_(search),
      chart_(search.chart()),
      lineage_(lineage),
      provenance_(provenance),
      is_whole_(search.is_finished() && !search.has_lost_work()) {
  if (!is_whole_) survey_unfinished();
}

void Translation::finish() {
  while (lineage_.atom_count() < nodes_.size()) define(nodes_[lineage_.atom_count()]);
  if (provenance_ != nullptr) describe();
}

void Translation::survey_unfinished() {
  // Where the likeliest pending items add up to more than this, an upper bound would be 1.
  constexpr double kMostPendingMass = 0.5;
  constexpr std::size_t kFewTasks = 256;
  is_final_.resize(chart_.atoms.size());
  for (const TabledAnswer& answer : chart_.answers) {
    if (chart_.tables[answer.table].is_complete) is_final_[answer.atom] = true;
  }
  sides_differ_ = std::ranges::any_of(chart_.negated_early,
                                      [&](Id table) { return !chart_.tables[table].is_complete; });
  double mass = 0;
  std::size_t tasks = 0;
  chart_.for_each_task([&](Task task, Cost cost) {
    if (++tasks > kFewTasks && mass > kMostPendingMass) return;
    // A rule's own choice is made at its end, so a pending item does not have it.
    const RulePlan* plan =
        task.is_waiter() ? chart_.waiters[task.subject].item.step->plan : task.plan;
    mass += plan != nullptr && plan->definition->alternative ? 1 : probability_of(cost);
  });
  if (search_.has_lost_work() || (tasks > kFewTasks && mass > kMostPendingMass)) return;
  pending_.emplace(chart_.tables.size(), [&](auto add) {
    const auto add_waiter = [&](Id waiter) { add(chart_.waiters[waiter].item.table, waiter); };
    chart_.for_each_task([&](Task task, Cost) {
      task.is_waiter() ? add_waiter(task.subject) : add(task.subject, kNone);
    });
    chart_.for_each_asleep(add_waiter);
  });
}

// All its derivations have been found.
bool Translation::is_final(Id id) const {
  const Atom& atom = chart_.atoms[id];
  return is_whole_ || is_final_[id] || atom.is_sure || atom.table == kNone ||
         chart_.tables[atom.table].is_complete;
}

Literal Translation::node(Node::Kind kind, Id id) {
  const auto [entry, is_new] =
      numbers_.try_emplace(std::uint64_t{id} << 8 | raw(kind), make_id<AtomId>(nodes_.size()));
  if (is_new) nodes_.push_back({kind, id});
  return Literal(entry->second);
}

Literal Translation::more(Id table) {
  if (chart_.tables[table].is_complete) return kFalse;
  return pending_ ? node(kMore, table) : kTrue;
}

Literal Translation::literal(Id id, bool is_upper) {
  const Atom& atom = chart_.atoms[id];
  const bool keeps_certain = search_.settings().keeps_certain;
  if (atom.is_sure) return keeps_certain ? node(kLower, id) : kTrue;
  if (is_upper && !is_final(id) && !pending_) return kTrue;
  return node(is_upper && (sides_differ_ || !is_final(id)) ? kUpper : kLower, id);
}

ChoiceId Translation::fact_choice(const Atom& atom, Row row) {
  const FactTable& facts = *chart_.tables[atom.table].procedure->facts;
  const auto [entry, is_new] = fact_choices_.try_emplace({&facts, row});
  if (!is_new) return entry->second;
  if (provenance_ != nullptr) {
    provenance_->choices.resize(lineage_.choice_count());
    describe_fact(text_of(atom), facts, row, *provenance_);
  }
  return entry->second = lineage_.add_choice(facts.probability(row));
}

ChoiceId Translation::draw_choice(const Definition& rule, std::uint32_t draw) {
  const std::uint32_t first = draw - *rule.alternative;
  const auto [entry, is_new] = draw_groups_.try_emplace(first);
  if (is_new) {
    entry->second = lineage_.add_group(
        search_.draws().probabilities().subspan(first, rule.clause->heads.size()));
  }
  return ChoiceId{raw(entry->second) + *rule.alternative};
}

// Appends the trail's literals to `literals_`, as written. A trail that is not `derived` yet has
// no choice of its own.
void Translation::add_trail(Id trail, bool is_upper, const Atom* derived, const RulePlan* plan) {
  events_.clear();
  for (; trail != kNone; trail = chart_.events[trail].before) {
    events_.push_back(chart_.events[trail]);
  }
  std::ranges::sort(events_, [](const TrailEntry& a, const TrailEntry& b) {
    return std::pair(a.place, a.before + 1) < std::pair(b.place, b.before + 1);
  });
  for (const TrailEntry& event : events_) {
    Literal used = kTrue;
    switch (event.kind) {
      case TrailEntry::Kind::kAnswer:
        used = literal(chart_.answers[event.value].atom, is_upper);
        break;
      case TrailEntry::Kind::kAtom:
        used = literal(event.value, is_upper);
        break;
      case TrailEntry::Kind::kNotAtom:
        used = ~literal(event.value, !is_upper);
        break;
      case TrailEntry::Kind::kRow:
        used = Literal(fact_choice(*derived, event.value));
        break;
      case TrailEntry::Kind::kDraw:
        used = Literal(draw_choice(*plan->definition, event.value));
        break;
      case TrailEntry::Kind::kDecision:
        break;
    }
    if (used != kTrue) literals_.push_back(used);
  }
}

void Translation::add_rule(std::span<const Literal> body, const RulePlan* plan) {
  if (std::ranges::count(body, kFalse) > 0) return;
  lineage_.add_rule(body);
  if (provenance_ == nullptr) return;
  const Clause* clause = plan != nullptr ? plan->definition->clause : nullptr;
  provenance_->rules.push_back({clause != nullptr ? clause->where : Span()});
}

// Tables that share an atom find some of its derivations again.
void Translation::add_derivations(const Atom& atom, bool is_upper) {
  literals_.clear();
  bodies_.clear();
  for (Id id = atom.first_derivation; id != kNone; id = chart_.derivations[id].next) {
    const Justification& derivation = chart_.derivations[id];
    const std::size_t first = literals_.size();
    add_trail(derivation.trail, is_upper, &atom, derivation.plan);
    bodies_.push_back({first, literals_.size() - first, derivation.plan});
  }
  const auto body = [&](const Body& one) {
    return std::span(literals_).subspan(one.first, one.size);
  };
  std::ranges::reverse(bodies_);
  if (bodies_.size() > 1 && atom.table != kNone && chart_.tables[atom.table].procedure->is_pure) {
    std::ranges::stable_sort(bodies_, [&](const Body& a, const Body& b) {
      return std::ranges::lexicographical_compare(body(a), body(b));
    });
  }
  for (const Body& one : bodies_) {
    if (&one == bodies_.data() || !std::ranges::equal(body(one), body((&one)[-1]))) {
      add_rule(body(one), one.plan);
    }
  }
}

void Translation::add_pending(Id id) {
  if (id == kNone) return add_rule({});
  const Waiter& waiter = chart_.waiters[id];
  literals_.clear();
  add_trail(waiter.item.trail, true);
  if (waiter.callee == kNone || chart_.tables[waiter.callee].is_awaited) {
    return add_rule(literals_);
  }
  // What else may derive an answer that was taken is in that answer's own upper atom.
  if (waiter.consumed != kNone && chart_.tables[waiter.callee].has_one_answer()) return;
  literals_.push_back(more(waiter.callee));
  add_rule(literals_);
  if (const Id next = chart_.next_answer(waiter); next != kNone) {
    literals_.back() = node(kOnwards, next);
    add_rule(literals_);
  }
}

void Translation::define(Node own) {
  search_.budget().check();
  const auto add_cause = [&](Literal cause) { add_rule({&cause, 1}); };
  switch (own.kind) {
    case kConstant:
      if (own.id == raw(kTrueAtom)) add_rule({});
      break;
    case kLower:
    case kUpper:
      add_derivations(chart_.atoms[own.id], own.kind == kUpper);
      if (own.kind == kUpper && !is_final(own.id)) add_cause(more(chart_.atoms[own.id].table));
      break;
    case kMore:
      for (const Id waiter : (*pending_)[own.id]) add_pending(waiter);
      break;
    case kOnwards:
      add_cause(literal(chart_.answers[own.id].atom, true));
      if (const Id next = chart_.answers[own.id].next; next != kNone) {
        add_cause(node(kOnwards, next));
      }
      break;
    case kUnion:
      for (const Literal cause : unions_[own.id]) add_cause(cause);
      break;
  }
  lineage_.close_atom();
}

Literal Translation::any_of(std::span<const Id> atoms, bool is_upper) {
  if (atoms.size() == 1) return literal(atoms[0], is_upper);
  std::vector<Literal> causes;
  for (const Id atom : atoms) causes.push_back(literal(atom, is_upper));
  if (unions_.empty() || unions_.back() != causes) unions_.push_back(std::move(causes));
  return node(kUnion, static_cast<Id>(unions_.size() - 1));
}

const Atom* Translation::chart_atom(AtomId id) const {
  const Node own = nodes_[raw(id)];
  const bool is_atom = own.kind == kLower || own.kind == kUpper;
  return is_atom && chart_.atoms[own.id].table != kNone ? &chart_.atoms[own.id] : nullptr;
}

std::span<const Term> Translation::values_of(const Atom& atom) const {
  return chart_.relation(chart_.tables[atom.table]).answers.tuples()[atom.values];
}

std::string Translation::text_of(const Atom& atom) const {
  std::string text;
  write_atom(text, search_.terms(), chart_.tables[atom.table].procedure->predicate->signature.name,
             values_of(atom));
  return text;
}

Provenance::Atom Translation::description(AtomId id) const {
  if (nodes_[raw(id)].kind == kConstant) return {id == kTrueAtom ? "true" : "fail", true};
  const Atom* atom = chart_atom(id);
  const Procedure* procedure = atom != nullptr ? chart_.tables[atom->table].procedure : nullptr;
  if (procedure == nullptr || procedure->is_part) return {"some", true};
  const auto is_open = [&](Term value) { return search_.terms().has_variables(value); };
  return {text_of(*atom), procedure->predicate->auxiliary,
          std::ranges::any_of(values_of(*atom), is_open)};
}

void Translation::describe() {
  Provenance& provenance = *provenance_;
  for (std::uint32_t id = 0; id < nodes_.size(); ++id) {
    search_.budget().check();
    provenance.atoms.push_back(description(AtomId{id}));
  }
  provenance.choices.resize(lineage_.choice_count());
  const auto group_of = [&](std::uint32_t first) {
    const auto found = draw_groups_.find(first);
    return found == draw_groups_.end() ? std::nullopt : std::optional(found->second);
  };
  describe_draws(search_.draws(), group_of, search_.terms(), search_.budget(), provenance);
  sort_parameters(provenance);
}

}  // namespace oddslog::top_down
