// An unfinished search gives two programs. The lower has the derivations that were found. The upper
// also gives each unfinished table an atom `more`, with a rule for what each of its pending items
// has used so far: any derivation that is missing goes through one of them. Each program reads its
// negations from the other. Where tables are complete, the two share their atoms.

#include "grounding/top_down/extract.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/grouped.h"
#include "grounding/record/describe.h"
#include "grounding/record/parameters.h"
#include "language/syntax/writer.h"
#include "problem/lineage/stratify.h"

namespace oddslog::top_down {

class Extraction {
 public:
  Extraction(Search& search, bool with_provenance)
      : search_(search),
        chart_(search.chart_),
        terms_(search.terms_),
        with_provenance_(with_provenance),
        is_finished_(search.is_finished() && !search.has_lost_work_) {
    if (!is_finished_) survey_unfinished();
  }

  GroundPart run() && {
    for (std::uint32_t root = 0; root < search_.roots_.size(); ++root) add_instances(root);
    // NOLINTNEXTLINE(modernize-loop-convert): defining a node adds others.
    for (std::size_t i = 0; i < nodes_.size(); ++i) define(nodes_[i]);
    if (with_provenance_) describe();
    if (!chart_.negated_early.empty()) remove_negative_cycles();
    return std::move(part_);
  }

 private:
  // What an atom of the lineage stands for.
  struct Node {
    enum class Kind : std::uint8_t {
      kConstant,
      kLower,    // An atom of the chart.
      kUpper,    //
      kMore,     // A table has a derivation that was not found.
      kOnwards,  // An answer holds in the upper program, or a later one of its table does.
      kUnion,    // An answer of a root holds, or a more general one does.
    };
    Kind kind;
    Id id;
  };
  using enum Node::Kind;

  static constexpr Literal kFalse{kFalseAtom};
  static constexpr Literal kTrue{kTrueAtom};

  void survey_unfinished() {
    // Where the likeliest pending items add up to more than this, an upper bound would be 1.
    constexpr double kMostPendingMass = 0.5;
    constexpr std::size_t kFewTasks = 256;
    is_final_.resize(chart_.atoms.size());
    for (const TabledAnswer& answer : chart_.answers) {
      if (chart_.tables[answer.table].is_complete) is_final_[answer.atom] = true;
    }
    sides_differ_ = std::ranges::any_of(
        chart_.negated_early, [&](Id table) { return !chart_.tables[table].is_complete; });
    double mass = 0;
    std::size_t tasks = 0;
    chart_.for_each_task([&](Task task, Cost cost) {
      if (++tasks > kFewTasks && mass > kMostPendingMass) return;
      // A rule's own choice is made at its end, so a pending item does not have it.
      const RulePlan* plan =
          task.is_waiter() ? chart_.waiters[task.subject].item.step->plan : task.plan;
      mass += plan != nullptr && plan->definition->alternative ? 1 : probability_of(cost);
    });
    if (search_.has_lost_work_ || (tasks > kFewTasks && mass > kMostPendingMass)) return;
    pending_.emplace(chart_.tables.size(), [&](auto add) {
      const auto add_waiter = [&](Id waiter) { add(chart_.waiters[waiter].item.table, waiter); };
      chart_.for_each_task([&](Task task, Cost) {
        task.is_waiter() ? add_waiter(task.subject) : add(task.subject, kNone);
      });
      chart_.for_each_asleep(add_waiter);
    });
  }

  // All its derivations have been found.
  [[nodiscard]] bool is_final(Id id) const {
    const Atom& atom = chart_.atoms[id];
    return is_finished_ || is_final_[id] || atom.is_sure || atom.table == kNone ||
           chart_.tables[atom.table].is_complete;
  }

  Literal node(Node::Kind kind, Id id) {
    const auto [entry, is_new] =
        numbers_.try_emplace(std::uint64_t{id} << 8 | raw(kind), make_id<AtomId>(nodes_.size()));
    if (is_new) nodes_.push_back({kind, id});
    return Literal(entry->second);
  }

  Literal more(Id table) {
    if (chart_.tables[table].is_complete) return kFalse;
    return pending_ ? node(kMore, table) : kTrue;
  }

  Literal literal(Id id, bool is_upper) {
    const Atom& atom = chart_.atoms[id];
    const bool keeps_certain = search_.settings_.keeps_certain;
    if (atom.is_sure) return keeps_certain ? node(kLower, id) : kTrue;
    if (is_upper && !is_final(id) && !pending_) return kTrue;
    return node(is_upper && (sides_differ_ || !is_final(id)) ? kUpper : kLower, id);
  }

  ChoiceId fact_choice(const Atom& atom, Row row) {
    const FactTable& facts = *chart_.tables[atom.table].procedure->facts;
    const auto [entry, is_new] = fact_choices_.try_emplace({&facts, row});
    if (!is_new) return entry->second;
    if (with_provenance_) {
      part_.provenance.choices.resize(part_.lineage.choice_count());
      describe_fact(text_of(atom), facts, row, part_.provenance);
    }
    return entry->second = part_.lineage.add_choice(facts.probability(row));
  }

  ChoiceId draw_choice(const Definition& rule, std::uint32_t draw) {
    const std::uint32_t first = draw - *rule.alternative;
    const auto [entry, is_new] = draw_groups_.try_emplace(first);
    if (is_new) {
      entry->second = part_.lineage.add_group(
          search_.draws_.probabilities().subspan(first, rule.clause->heads.size()));
    }
    return ChoiceId{raw(entry->second) + *rule.alternative};
  }

  // Appends the trail's literals to `literals_`, as written. A trail that is not `derived` yet has
  // no choice of its own.
  void add_trail(Id trail, bool is_upper, const Atom* derived = nullptr,
                 const RulePlan* plan = nullptr) {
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

  void add_rule(std::span<const Literal> body, const RulePlan* plan = nullptr) {
    if (std::ranges::count(body, kFalse) > 0) return;
    part_.lineage.add_rule(body);
    if (!with_provenance_) return;
    const Clause* clause = plan != nullptr ? plan->definition->clause : nullptr;
    part_.provenance.rules.push_back({clause != nullptr ? clause->where : Span()});
  }

  // Tables that share an atom find some of its derivations again.
  void add_derivations(const Atom& atom, bool is_upper) {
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

  void add_pending(Id id) {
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

  void define(Node own) {
    search_.budget_.check();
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
    part_.lineage.close_atom();
  }

  bool is_instance_of(const TabledAnswer& special, const TabledAnswer& general) {
    const std::span<const Term> values = chart_.values(special);
    Frame& frame = search_.frame_;
    frame.start(special.variables, 0);
    if (!frame.unify_all(values, chart_.values(general), general.variables)) return false;
    frame.canonical(values, search_.arguments_);
    return std::ranges::equal(values, search_.arguments_);
  }

  Literal any_of(std::span<const Id> atoms, bool is_upper) {
    if (atoms.size() == 1) return literal(atoms[0], is_upper);
    std::vector<Literal> causes;
    for (const Id atom : atoms) causes.push_back(literal(atom, is_upper));
    if (unions_.empty() || unions_.back() != causes) unions_.push_back(std::move(causes));
    return node(kUnion, static_cast<Id>(unions_.size() - 1));
  }

  void add_instances(std::uint32_t number) {
    const RootCall& root = search_.roots_[number];
    const Id table = search_.root_tables_[number];
    const auto add = [&](std::span<const Term> values, std::uint32_t variables, Literal lower,
                         Literal upper, bool is_sure) {
      const Term name = root.procedure->predicate->signature.name;
      part_.instances.push_back({number, values.empty() ? name : terms_.compound(name, values),
                                 variables, root.negated ? ~upper : lower,
                                 root.negated ? ~lower : upper, is_sure});
    };
    const std::vector<Id> answers = chart_.listed_answers(table);
    std::vector<Id> general = answers;
    std::erase_if(general, [&](Id id) { return chart_.answers[id].variables == 0; });
    for (const Id id : answers) {
      search_.budget_.check();
      const TabledAnswer& answer = chart_.answers[id];
      std::vector<Id> atoms{answer.atom};
      for (const Id other : general) {
        if (other != id && is_instance_of(answer, chart_.answers[other])) {
          atoms.push_back(chart_.answers[other].atom);
        }
      }
      const Literal lower = any_of(atoms, false);
      add(chart_.values(answer), answer.variables, lower, any_of(atoms, true),
          chart_.atoms[answer.atom].is_sure);
    }
    if (answers.empty() && root.variables == 0) add(root.arguments, 0, kFalse, more(table), false);
    const bool lists_all = root.variables == 0 || chart_.tables[table].is_complete;
    part_.unlisted.push_back(lists_all ? std::nullopt
                                       : std::optional(root.negated ? kTrue : more(table)));
  }

  // Null unless the node is an atom of a predicate or of a part of a body.
  [[nodiscard]] const Atom* atom_of(Node own) const {
    const bool is_atom = own.kind == kLower || own.kind == kUpper;
    return is_atom && chart_.atoms[own.id].table != kNone ? &chart_.atoms[own.id] : nullptr;
  }

  [[nodiscard]] std::span<const Term> values_of(const Atom& atom) const {
    return chart_.relation(chart_.tables[atom.table]).answers.tuples()[atom.values];
  }

  [[nodiscard]] std::string text_of(const Atom& atom) const {
    std::string text;
    write_atom(text, terms_, chart_.tables[atom.table].procedure->predicate->signature.name,
               values_of(atom));
    return text;
  }

  [[nodiscard]] Provenance::Atom description(Node own) const {
    if (own.kind == kConstant) return {own.id == raw(kTrueAtom) ? "true" : "fail", true};
    const Atom* atom = atom_of(own);
    const Procedure* procedure = atom != nullptr ? chart_.tables[atom->table].procedure : nullptr;
    if (procedure == nullptr || procedure->is_part) return {"some", true};
    const auto is_open = [&](Term value) { return terms_.has_variables(value); };
    return {text_of(*atom), procedure->predicate->auxiliary,
            std::ranges::any_of(values_of(*atom), is_open)};
  }

  void describe() {
    Provenance& provenance = part_.provenance;
    for (const Node own : nodes_) {
      search_.budget_.check();
      provenance.atoms.push_back(description(own));
    }
    provenance.choices.resize(part_.lineage.choice_count());
    const auto group_of = [&](std::uint32_t first) {
      const auto found = draw_groups_.find(first);
      return found == draw_groups_.end() ? std::nullopt : std::optional(found->second);
    };
    describe_draws(search_.draws_, group_of, terms_, search_.budget_, provenance);
    sort_parameters(provenance);
  }

  void remove_negative_cycles() {
    std::vector<Literal> roots;
    for (const Instance& one : part_.instances)
      roots.insert(roots.end(), {one.surely, one.possibly});
    for (const std::optional<Literal>& other : part_.unlisted)
      roots.push_back(other.value_or(kTrue));
    Stratified stratified = stratify(part_.lineage, roots, search_.budget_);
    if (!stratified.negative_cycle.empty()) return meet_cycle(stratified.negative_cycle);
    part_.lineage = std::move(stratified.lineage);
    std::vector<Provenance::Rule>& rules = part_.provenance.rules;
    if (with_provenance_) {
      for (std::size_t i = 0; i < stratified.kept_rules.size(); ++i) {
        rules[i] = Provenance::Rule(rules[stratified.kept_rules[i]]);
      }
      rules.resize(stratified.kept_rules.size());
    }
    std::erase_if(part_.instances, [&](const Instance& instance) {
      const RootCall& root = search_.roots_[instance.root];
      const AtomId atom = (root.negated ? instance.surely : instance.possibly).atom();
      return root.variables > 0 && part_.lineage.rules_begin(atom) == part_.lineage.rules_end(atom);
    });
  }

  void meet_cycle(const std::vector<Literal>& cycle) {
    if (is_finished_) {
      const Atom& negated = *atom_of(nodes_[raw(cycle.front().atom())]);
      fail_on_negative_cycle(cycle, *chart_.tables[negated.table].where,
                             [&](AtomId atom) { return description(nodes_[raw(atom)]); });
    }
    // More grounding may yet break the cycle. Until then nothing is known.
    for (Instance& one : part_.instances)
      std::tie(one.surely, one.possibly) = std::pair(kFalse, kTrue);
    for (std::optional<Literal>& other : part_.unlisted) {
      if (other) other = kTrue;
    }
    part_.lineage = {};
    part_.provenance = {};
    for (const Node constant : {nodes_[0], nodes_[1]}) {
      define(constant);
      part_.provenance.atoms.push_back(description(constant));
    }
  }

  struct Body {
    std::size_t first;
    std::size_t size;
    const RulePlan* plan;
  };

  Search& search_;
  const Chart& chart_;
  TermStore& terms_;
  bool with_provenance_;
  bool is_finished_;
  std::vector<bool> is_final_;  // By atom: it is an answer of a complete table.
  // A complete table may have negated one that is not, so no atom serves both programs.
  bool sides_differ_ = false;
  // The waiters of each table, and kNone for its other tasks. Absent if `more` is taken to be true.
  std::optional<Grouped<Id>> pending_;
  std::vector<Node> nodes_{{kConstant, raw(kFalseAtom)}, {kConstant, raw(kTrueAtom)}};
  HashMap<std::uint64_t, AtomId> numbers_;
  HashMap<std::pair<const FactTable*, Row>, ChoiceId> fact_choices_;
  HashMap<std::uint32_t, ChoiceId> draw_groups_;
  std::vector<std::vector<Literal>> unions_;
  GroundPart part_;
  // Scratch space.
  std::vector<TrailEntry> events_;
  std::vector<Literal> literals_;
  std::vector<Body> bodies_;
};

GroundPart extract(Search& search, bool with_provenance) {
  return Extraction(search, with_provenance).run();
}

}  // namespace oddslog::top_down
