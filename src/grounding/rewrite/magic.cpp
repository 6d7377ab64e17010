#include "grounding/rewrite/magic.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/components.h"
#include "base/grouped.h"
#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/demand_table.h"
#include "grounding/rewrite/share.h"

namespace oddslog {
namespace {

// A longer prefix is stored, so that a body's magic rules are linear in its length.
constexpr std::size_t kLongPrefix = 8;
constexpr int kMostPasses = 8;

// Only the share's values of `shared` are wanted, unless that is null.
Adornment adorn(const std::vector<Pattern>& arguments, const VariableSet& bound,
                const Pattern* shared) {
  Adornment adornment;
  for (std::uint32_t i = 0; i < arguments.size(); ++i) {
    adornment.bound.push_back(bound.covers(arguments[i]));
    if (shared != nullptr && arguments[i] == *shared && !adornment.shared) adornment.shared = i;
  }
  return adornment;
}

Adornment adorn(const Target& target) {
  return adorn(target.columns, {}, target.shared ? &target.arguments[*target.shared] : nullptr);
}

class MagicPass {
 public:
  MagicPass(const Datalog& input, const Cardinalities& sizes, InFull& in_full,
            const Context& context)
      : input_(input),
        sizes_(sizes),
        output_{.relations = input.relations, .errors = input.errors, .settings = input.settings},
        demands_(sizes, in_full, output_) {
    seed_targets();
    const auto rules = input.rules_by_head();
    while (const Demand* demand = demands_.take_pending()) {
      for (const std::uint32_t rule : rules[raw(demand->relation)]) {
        context.budget.check();
        rewrite(input.rules[rule], *demand);
      }
    }
    if (input.settings.sharing == nullptr) return;
    for (Rule& rule : output_.rules) remove_needless_test(rule);
  }

  [[nodiscard]] bool has_waste() const { return demands_.has_waste(); }
  Datalog take() { return std::move(output_); }

 private:
  // A rule's body, rewritten up to some subgoal.
  struct Rewriting {
    const Rule& rule;
    const Pattern* shared;
    Ordering ordering;
    VariableSet bound;
    std::vector<Subgoal> prefix;  // What the next magic rule has for its body.
    std::vector<Subgoal> stored;  // Traced atoms that `prefix` has only as a supplementary atom.
    bool is_opaque = false;
    bool is_doubtful = false;

    void append(Subgoal subgoal) {
      is_opaque = is_opaque || oddslog::is_opaque(subgoal);
      if (!subgoal.negated) bound.add_all(subgoal.arguments);
      if (subgoal.is_atom()) subgoal.needs.clear();
      prefix.push_back(std::move(subgoal));
    }
  };

  void seed_targets() {
    std::map<std::pair<RelationId, Adornment>, std::vector<const Target*>> groups;
    for (const Target& target : input_.targets) {
      groups[{target.relation, adorn(target)}].push_back(&target);
    }
    for (const auto& [call, targets] : groups) {
      const Demand& demand =
          demands_.demand(call.first, call.second, static_cast<double>(targets.size()), false);
      if (demand.is_seeded) continue;
      for (const Target* target : targets) {
        output_.seeds.push_back({*demand.magic, {}});
        for (const Pattern& constant : demand.bound_part(target->columns)) {
          output_.seeds.back().values.push_back(constant.term);
        }
      }
    }
  }

  void rewrite(const Rule& rule, const Demand& demand) {
    // The head of a rule that raises an error may be unbound.
    if (!demand.adornment.shared || rule.ends_in_error()) return rewrite(rule, demand, nullptr);
    const Pattern& shared = rule.arguments[*demand.adornment.shared];
    Rule tested = rule;
    tested.body.push_back(input_.settings.sharing->test(shared));
    rewrite(tested, demand, &shared);
  }

  // A value has passed the test already if it comes from a column that has only the share's.
  void remove_needless_test(Rule& rule) const {
    const auto test = std::ranges::find(rule.body, Subgoal::Kind::kShare, &Subgoal::kind);
    if (test == rule.body.end()) return;
    const auto has_passed = [&](const Subgoal& atom) {
      const SharedColumn column =
          atom.is_atom() ? demands_.always_shared(atom.relation) : std::nullopt;
      return column && atom.arguments[*column] == test->arguments[0];
    };
    if (std::ranges::any_of(rule.body, has_passed)) rule.body.erase(test);
  }

  void rewrite(const Rule& rule, const Demand& demand, const Pattern* shared) {
    Rewriting state{rule, shared};
    const auto is_constant = [](const Pattern& argument) { return argument.is_constant(); };
    // Which cases a union is asked for shows only when it runs.
    state.is_doubtful =
        demand.is_doubtful || (rule.clause == nullptr &&
                               std::ranges::any_of(demand.bound_part(rule.arguments), is_constant));
    if (demand.magic) {
      state.append({.relation = *demand.magic, .arguments = demand.bound_part(rule.arguments)});
    }
    const VariableSet called_with = state.bound;
    const bool by_cost = input_.settings.join_order == JoinOrder::kCost;
    state.ordering = sizes_.order(
        rule, called_with,
        by_cost ? JoinQuestion::Preference::kCheapest : JoinQuestion::Preference::kWritten);
    for (std::size_t step = 0; step < rule.body.size(); ++step) {
      const std::uint32_t position = state.ordering.order[step];
      const Subgoal& subgoal = rule.body[position];
      if (subgoal.is_atom() && input_[subgoal.relation].role != Relation::Role::kFacts) {
        if (state.is_opaque || state.prefix.size() > kLongPrefix) supplement(state, step);
        // More bindings than Prolog would pass could set off a recursion that it never enters.
        const bool as_written = input_[subgoal.relation].reaches_growth;
        call(state, subgoal,
             as_written ? bound_as_written(rule, called_with, position) : state.bound,
             count_calls(state, step, demand));
      }
      state.append(subgoal);
    }
    state.prefix.insert(state.prefix.begin() + (state.stored.empty() ? 0 : 1), state.stored.begin(),
                        state.stored.end());
    output_.rules.push_back({rule.head, rule.arguments, std::move(state.prefix), rule.draw,
                             rule.variable_count, rule.clause});
  }

  // One call for each solution of the prefix, but no more than its bound values can tell apart.
  static double count_calls(const Rewriting& state, std::size_t step, const Demand& caller) {
    const double solutions = std::max(1.0, caller.calls * state.ordering.solutions[step]);
    double combinations = 1;
    for (const Pattern& argument : state.rule.body[state.ordering.order[step]].arguments) {
      if (argument.is_constant() || !state.bound.covers(argument)) continue;
      const double domain = argument.is_variable() ? state.ordering.domains[argument.variable] : 0;
      combinations = std::min(solutions, combinations * (domain > 0 ? domain : solutions));
    }
    return combinations;
  }

  void call(const Rewriting& state, const Subgoal& subgoal, const VariableSet& bound,
            double calls) {
    Rule magic{.body = state.prefix,
               .variable_count = state.rule.variable_count,
               .clause = state.rule.clause};
    if (input_[subgoal.relation].is_deferred()) {
      magic.head = ask(subgoal.relation, calls, state.is_doubtful);
      magic.arguments = subgoal.arguments;
      magic.arguments.resize(asked_columns(subgoal.relation));
    } else {
      const Demand& demand =
          demands_.demand(subgoal.relation, adorn(subgoal.arguments, bound, state.shared), calls,
                          state.is_doubtful);
      if (demand.is_seeded) return;
      magic.head = *demand.magic;
      magic.arguments = demand.bound_part(subgoal.arguments);
    }
    const bool is_tautology = !magic.body.empty() && magic.body[0].is_atom() &&
                              magic.body[0].relation == magic.head &&
                              magic.body[0].arguments == magic.arguments;
    if (!is_tautology) output_.rules.push_back(std::move(magic));
  }

  // The columns of a deferred relation that a call must bind. They come first, in its source too.
  [[nodiscard]] std::uint32_t asked_columns(RelationId deferred) const {
    const Relation& relation = input_[deferred];
    if (relation.role == Relation::Role::kComplement) return relation.arity;
    return static_cast<std::uint32_t>(std::ranges::count(relation.inputs, true));
  }

  // The relation of the calls of a deferred relation. They are demanded of its source in turn.
  RelationId ask(RelationId deferred, double calls, bool is_doubtful) {
    const RelationId source = input_[deferred].source;
    if (output_[deferred].demand != source) return output_[deferred].demand;
    const std::uint32_t arity = asked_columns(deferred);
    const RelationId asked =
        add_demand_relation(output_, deferred, "ask_" + input_[source].name, arity);
    output_[deferred].demand = asked;
    Adornment adornment{std::vector<bool>(arity, true), {}};
    adornment.bound.resize(input_[source].arity);
    const Demand& demand = demands_.demand(source, adornment, calls, is_doubtful);
    if (!demand.is_seeded) {
      const std::vector<Pattern> columns = distinct_variables(arity);
      output_.rules.push_back({*demand.magic,
                               demand.bound_part(columns),
                               {{.relation = asked, .arguments = columns}},
                               {},
                               arity});
    }
    return asked;
  }

  // Stores the prefix's bindings. A later atom of the body can then find them by an index, where it
  // could not run arithmetic backwards.
  void supplement(Rewriting& state, std::size_t step) {
    for (const Subgoal& subgoal : state.prefix) {
      if (subgoal.is_atom() && output_[subgoal.relation].traced) state.stored.push_back(subgoal);
    }
    VariableSet needed;
    needed.add_all(state.rule.arguments);
    if (state.rule.draw) needed.add_all(state.rule.draw->key);
    for (const Subgoal& subgoal : state.stored) needed.add_all(subgoal.arguments);
    for (std::size_t later = step; later < state.rule.body.size(); ++later) {
      needed.add_all(state.rule.body[state.ordering.order[later]].arguments);
    }
    needed.intersect(state.bound);
    const std::vector<Pattern> columns = variable_patterns(needed.members());
    const RelationId relation = add_demand_relation(
        output_, state.rule.head,
        fmt::format("sup_{}_{}", input_[state.rule.head].name, ++supplements_), columns.size());
    output_.rules.push_back({relation,
                             columns,
                             std::move(state.prefix),
                             {},
                             state.rule.variable_count,
                             state.rule.clause});
    state.prefix = {{.relation = relation, .arguments = columns}};
    state.is_opaque = false;
  }

  const Datalog& input_;
  const Cardinalities& sizes_;
  Datalog output_;
  DemandTable demands_;
  std::size_t supplements_ = 0;
};

void refuse_inputs(const Datalog& datalog) {
  for (const Relation& relation : datalog.relations) {
    if (relation.is_body_part || relation.is_deferred() || !relation.has_inputs()) continue;
    refuse(relation.where,
           fmt::format("--magic off cannot evaluate {}: its rules need their caller to bind a "
                       "variable",
                       relation.name),
           "use --magic opt");
  }
}

// A large program may spell its atoms out in rules without variables, as a Bayesian network does.
// Magic rules for those would cost more to make than evaluating them all does. So a relation is
// evaluated whole if it, and all that it reads, has only such rules or passes on a few facts.
void add_spelt_out(const Datalog& datalog, const Cardinalities& sizes, InFull& in_full) {
  constexpr std::size_t kMany = 1000;
  if (datalog.rules.size() < kMany || datalog.settings.join_order != JoinOrder::kCost) return;
  const auto dependencies = datalog.dependencies();
  const Components components = strong_components(dependencies);
  const auto is_ground = [](const Subgoal& subgoal) {
    return std::ranges::all_of(subgoal.arguments, &Pattern::is_constant);
  };
  std::vector<bool> is_open(components.count);
  for (const Rule& rule : datalog.rules) {
    const bool passes_on = rule.clause == nullptr && rule.body.size() == 1;
    if (passes_on || std::ranges::all_of(rule.body, is_ground)) continue;
    is_open[components.of[raw(rule.head)]] = true;
  }
  const Grouped<RelationId> members = group_by<RelationId>(components.count, components.of);
  for (std::uint32_t component = 0; component < components.count; ++component) {
    const auto reads_open = [&](std::uint32_t read) -> bool {
      return is_open[components.of[read]];
    };
    for (const RelationId id : members[component]) {
      const bool is_table = datalog[id].role == Relation::Role::kFacts && sizes[id].rows > kMany;
      is_open[component] = is_open[component] || is_table || datalog[id].ordered ||
                           std::ranges::any_of(dependencies[raw(id)], reads_open);
    }
    if (is_open[component]) continue;
    for (const RelationId id : members[component]) in_full.emplace(id, std::nullopt);
  }
}

}  // namespace

Datalog apply_magic_sets(const Datalog& datalog, const Context& context) {
  if (datalog.settings.magic == Magic::kOff) refuse_inputs(datalog);
  const Cardinalities sizes(datalog, context.workers);
  InFull in_full;
  add_spelt_out(datalog, sizes, in_full);
  for (const Target& target : datalog.targets) {
    const Adornment asked = adorn(target);
    if (asked.count_bound() == 0) in_full.emplace(target.relation, asked.shared);
  }
  for (int pass = 1;; ++pass) {
    MagicPass rewritten(datalog, sizes, in_full, context);
    if (rewritten.has_waste() && pass < kMostPasses) continue;
    Datalog output = rewritten.take();
    output.targets = datalog.targets;
    return output;
  }
}

}  // namespace oddslog
