#include "grounding/bottom_up/plan.h"

#include <algorithm>

#include "grounding/bottom_up/equation.h"
#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/cardinality.h"
#include "grounding/rewrite/join_order.h"
#include "grounding/rewrite/modes.h"

namespace oddslog {
namespace {

class Planner {
 public:
  Planner(const Rule& rule, std::optional<std::size_t> delta, Materialisation& model,
          const TermStore& terms)
      : rule_(rule), delta_(delta), model_(model), terms_(terms) {
    plan_.rule = &rule;
    plan_.head_extension = &model[rule.head];
    plan_.is_traced = model.program[rule.head].traced;
    plan_.starts_at_delta = delta && !is_flag(rule.body[*delta]);
    plan_.registers.assign(rule.variable_count, kNoTerm);
    for (const Subgoal& subgoal : rule.body) {
      const bool is_traced =
          plan_.is_traced && subgoal.is_atom() && model.program[subgoal.relation].traced;
      traces_.push_back(is_traced ? std::optional<std::uint32_t>(plan_.traced.size())
                                  : std::nullopt);
      if (is_traced) plan_.traced.push_back(subgoal.relation);
    }
  }

  Plan make() && {
    const bool is_bag = model_.program[rule_.head].is_bag;
    const bool needs_all = plan_.is_traced || is_bag || rule_.ends_in_error();
    std::optional<std::size_t> witness_from;
    for (const std::uint32_t position : order(model_.program.settings.join_order)) {
      if (is_flag(rule_.body[position])) continue;
      if (!witness_from && !needs_all && bound_.covers(rule_.arguments)) {
        witness_from = plan_.steps.size();
      }
      const Subgoal& subgoal = rule_.body[position];
      plan_.steps.push_back(subgoal.is_atom() ? atom_step(position) : computation_step(subgoal));
      if (subgoal.is_atom() && plan_.steps.size() > 1)
        plan_.steps.back().shortcut = shortcut(position);
      if (!subgoal.negated) bound_.add_all(subgoal.arguments);
    }
    plan_.witness_from = witness_from.value_or(plan_.steps.size());
    plan_.head = gather(pointers(rule_.arguments));
    if (rule_.draw) plan_.draw = gather(pointers(rule_.draw->key));
    if (!is_bag) mark_semi_joins();
    return std::move(plan_);
  }

 private:
  [[nodiscard]] bool is_given(const Subgoal& atom) const {
    return model_.program[atom.relation].role == Relation::Role::kFacts;
  }

  [[nodiscard]] bool is_flag(const Subgoal& subgoal) const {
    return subgoal.is_atom() && subgoal.arguments.empty() && !is_given(subgoal);
  }

  std::vector<std::uint32_t> order(JoinOrder join_order) {
    const auto atoms = std::count_if(rule_.body.begin(), rule_.body.end(),
                                     [&](const Subgoal& s) { return s.is_atom() && !is_flag(s); });
    const bool by_cost = join_order == JoinOrder::kCost && atoms > (plan_.starts_at_delta ? 2 : 1);
    const auto rows = [&](std::size_t i) -> double {
      if (!by_cost) return 1;
      const Cardinality* selected = selected_cardinality(rule_.body[i], model_.program);
      return selected != nullptr ? selected->rows : model_[rule_.body[i].relation].visible_end;
    };
    const auto distinct = [&](std::size_t i, std::uint32_t column) -> double {
      if (!by_cost) return 0;
      if (const Cardinality* selected = selected_cardinality(rule_.body[i], model_.program)) {
        return selected->distinct[column];
      }
      Extension& extension = model_[rule_.body[i].relation];
      if (rule_.body[i].arguments.size() == 1 && !is_given(rule_.body[i]))
        return extension.visible_end;
      return static_cast<double>(extension.census().of(extension.tuples(), column).distinct);
    };
    const auto waits = [&](std::size_t i) { return may_raise(rule_.body[i]); };
    if (by_cost) {
      for (const Subgoal& subgoal : rule_.body) {
        plan_.planned_sizes.push_back(subgoal.is_atom() ? model_[subgoal.relation].visible_end : 0);
      }
    }
    return order_join({rule_.body,
                       rule_.variable_count,
                       rows,
                       distinct,
                       waits,
                       {},
                       plan_.starts_at_delta ? delta_ : std::nullopt,
                       by_cost ? JoinQuestion::Preference::kCheapest
                               : JoinQuestion::Preference::kConnected})
        .order;
  }

  Register add_register(Term value) {
    plan_.registers.push_back(value);
    return static_cast<Register>(plan_.registers.size() - 1);
  }

  static std::vector<const Pattern*> pointers(const std::vector<Pattern>& patterns) {
    std::vector<const Pattern*> list;
    list.reserve(patterns.size());
    for (const Pattern& pattern : patterns) list.push_back(&pattern);
    return list;
  }

  Gather gather(const std::vector<const Pattern*>& patterns) {
    Gather gather;
    for (const Pattern* pattern : patterns) {
      gather.from.push_back(pattern->is_variable() ? pattern->variable
                                                   : add_register(pattern->term));
      if (pattern->is_compound()) gather.built.push_back({gather.from.back(), pattern});
    }
    gather.to = static_cast<Register>(plan_.registers.size());
    plan_.registers.resize(plan_.registers.size() + patterns.size(), kNoTerm);
    return gather;
  }

  void add_match(JoinStep& step, std::uint32_t argument, const VariableSet& bound) const {
    step.matched.push_back(argument);
    for_each_variable(step.subgoal->arguments[argument], [&](std::uint32_t variable) {
      if (!bound.contains(variable)) step.fresh.push_back(variable);
    });
  }

  // The bound columns that the atom's rows are looked up by. The others are checked.
  Columns choose_key(std::size_t position) {
    const Subgoal& subgoal = rule_.body[position];
    Extension& extension = model_[subgoal.relation];
    Columns bound;
    for (std::uint32_t column = 0; column < subgoal.arguments.size(); ++column) {
      if (bound_.covers(subgoal.arguments[column]) && position != delta_) bound.push_back(column);
    }
    if (bound.empty() || (bound.size() == subgoal.arguments.size() && !is_given(subgoal)))
      return bound;
    // One column that no value crowds serves as well as all, and its index is cheaper and shared.
    for (std::size_t i = 0; i < bound.size() && bound.size() > 1 && is_given(subgoal); ++i) {
      if (!extension.census().of(extension.tuples(), bound[i]).has_many_repeats) bound = {bound[i]};
    }
    // A scan costs less than building an index for one look-up. Both give the rows in order.
    const bool looks_once = plan_.steps.empty() && !delta_;
    return looks_once && !extension.indexes().is_worth_having(bound) ? Columns() : bound;
  }

  JoinStep atom_step(std::size_t position) {
    const Subgoal& subgoal = rule_.body[position];
    Extension& extension = model_[subgoal.relation];
    JoinStep step{.subgoal = &subgoal,
                  .extension = &extension,
                  .tuples = &extension.tuples(),
                  .old_only = delta_ && position < *delta_,
                  .trace = traces_[position]};
    const Columns key_columns = choose_key(position);
    std::vector<const Pattern*> key;
    std::vector<std::uint32_t> compounds;
    VariableSet bound = bound_;
    for (std::uint32_t column = 0; column < subgoal.arguments.size(); ++column) {
      const Pattern& argument = subgoal.arguments[column];
      if (std::binary_search(key_columns.begin(), key_columns.end(), column)) {
        key.push_back(&argument);
      } else if (argument.is_compound()) {
        compounds.push_back(column);
      } else if (argument.is_constant()) {
        step.checks.push_back({column, add_register(argument.term)});
      } else {
        (bound.covers(argument) ? step.checks : step.binds).push_back({column, argument.variable});
        bound.add(argument.variable);
      }
    }
    for (const std::uint32_t column : compounds) add_match(step, column, bound);
    if (key.empty()) return step;
    step.key = gather(key);
    const bool is_whole = !is_given(subgoal) && key.size() == subgoal.arguments.size();
    step.kind = is_whole ? JoinStep::Kind::kMember : JoinStep::Kind::kIndex;
    if (!is_whole) step.index = &extension.indexes().on(key_columns);
    return step;
  }

  std::unique_ptr<Shortcut> shortcut(std::size_t position) {
    for (const JoinStep::Transfer unknown : plan_.steps.back().binds) {
      const auto equation = std::ranges::find_if(rule_.body, [&](const Subgoal& subgoal) {
        return is_solvable(subgoal, unknown.place, bound_, terms_);
      });
      if (equation == rule_.body.end()) continue;
      bound_.add(unknown.place);
      return std::make_unique<Shortcut>(Shortcut{&*equation, unknown, atom_step(position)});
    }
    return nullptr;
  }

  JoinStep computation_step(const Subgoal& subgoal) {
    JoinStep step{.kind = JoinStep::Kind::kError, .subgoal = &subgoal};
    if (subgoal.kind == Subgoal::Kind::kUnify) {
      // The value comes from a bound side; where there is a choice, not from one that is built.
      const std::vector<Pattern>& sides = subgoal.arguments;
      const bool from_left =
          bound_.covers(sides[0]) && (!bound_.covers(sides[1]) || sides[1].is_compound());
      step.kind = JoinStep::Kind::kUnify;
      step.key = gather({&sides[from_left ? 0 : 1]});
      add_match(step, from_left ? 1 : 0, bound_);
    } else if (subgoal.kind == Subgoal::Kind::kShare) {
      step.kind = JoinStep::Kind::kShare;
      step.key = gather(pointers(subgoal.arguments));
    } else if (subgoal.kind == Subgoal::Kind::kBuiltin) {
      step.kind = JoinStep::Kind::kBuiltin;
      step.bound = bound_arguments(subgoal.arguments, bound_);
      for (std::uint32_t i = 0; i < subgoal.arguments.size(); ++i) {
        if ((step.bound >> i & 1) == 0) add_match(step, i, bound_);
      }
    }
    return step;
  }

  void mark_semi_joins() {
    VariableSet read;
    read.add_all(rule_.arguments);
    if (rule_.draw) read.add_all(rule_.draw->key);
    for (std::size_t i = plan_.steps.size(); i-- > 0;) {
      JoinStep& step = plan_.steps[i];
      step.one_is_enough =
          !step.trace &&
          std::none_of(step.binds.begin(), step.binds.end(),
                       [&](JoinStep::Transfer cell) { return read.contains(cell.place); }) &&
          std::none_of(step.fresh.begin(), step.fresh.end(),
                       [&](Register place) { return read.contains(place); });
      read.add_all(step.subgoal->arguments);
    }
  }

  const Rule& rule_;
  std::optional<std::size_t> delta_;
  Materialisation& model_;
  const TermStore& terms_;
  Plan plan_;
  VariableSet bound_;
  std::vector<std::optional<std::uint32_t>> traces_;
};

}  // namespace

bool Plan::is_stale(const Materialisation& model) const {
  for (std::size_t i = 0; i < planned_sizes.size(); ++i) {
    const Subgoal& subgoal = rule->body[i];
    if (subgoal.is_atom() && model[subgoal.relation].visible_end / 4 > planned_sizes[i] + 4) {
      return true;
    }
  }
  return false;
}

Plan make_plan(const Rule& rule, std::optional<std::size_t> delta, Materialisation& model,
               const TermStore& terms) {
  return Planner(rule, delta, model, terms).make();
}

}  // namespace oddslog
