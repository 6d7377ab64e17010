#include "grounding/rewrite/rule_maker.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "grounding/rewrite/errors.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// A body with more combinations of branches than this gets a relation for each further disjunction.
constexpr std::size_t kMaxForks = 32;

// Whether goals that start with the variables `bound` have at most one solution.
bool is_determinate(const Conjunction& goals, VariableSet bound) {
  for (const Goal& goal : goals) {
    if (goal.kind == Goal::Kind::kNot) continue;
    VariableSet mentioned;
    mentioned.add_all_of({&goal, 1});
    const bool computes =
        goal.kind == Goal::Kind::kUnify ||
        (goal.kind == Goal::Kind::kBuiltin && goal.builtin->count != Builtin::Count::kMany);
    if (!computes && !bound.covers(variable_patterns(mentioned.members()))) return false;
    if (goal.kind == Goal::Kind::kBuiltin && goal.builtin->nature == Builtin::Nature::kCompute) {
      bound.add_all(goal.arguments);
    }
  }
  return true;
}

}  // namespace

void RuleMaker::pass_on_facts(const CallTable::Variant& variant) {
  const std::uint32_t arity = datalog_[variant.relation].arity;
  const Subgoal fact{.relation = calls_.facts(*variant.predicate), .arguments = variant.shape};
  datalog_.rules.push_back({variant.relation, distinct_variables(arity), {fact}, {}, arity});
}

void RuleMaker::make(const CallTable::Variant& variant, const Definition& definition) {
  const Relation& relation = datalog_[variant.relation];
  // The variables of the columns come after those of the clause.
  const auto column = [&](std::uint32_t i) {
    return Pattern::of_variable(definition.variable_count + i);
  };
  RuleDraft draft{terms_, variant, definition,
                  Rule{.head = variant.relation,
                       .variable_count = definition.variable_count + relation.arity,
                       .clause = definition.clause}};
  for (std::size_t i = 0; i < variant.shape.size(); ++i) {
    const Pattern argument = replace_variables(terms_, variant.shape[i], column);
    if (!draft.substitution.unify(argument, (*definition.arguments)[i])) return;
  }
  for (std::uint32_t i = 0; i < relation.arity; ++i) {
    draft.rule.arguments.push_back(draft.substitution.apply(column(i)));
    if (relation.inputs[i]) draft.bound.add_all(draft.rule.arguments.back());
  }
  if (definition.alternative) {
    const auto [key, is_new] = keys_.try_emplace(definition.clause);
    if (is_new) key->second = variable_patterns(grounded_variables(*definition.clause));
    draft.rule.draw = {definition.clause, *definition.alternative, key->second};
  }
  complete(std::move(draft));
}

void RuleMaker::complete(RuleDraft draft) {
  while (!draft.pending.empty()) {
    std::span<const Goal>& goals = draft.pending.back();
    if (goals.empty()) {
      draft.pending.pop_back();
      continue;
    }
    const Goal& goal = goals.front();
    goals = goals.subspan(1);
    if (!add(draft, goal)) return;
  }
  finish(draft);
}

bool RuleMaker::add(RuleDraft& draft, const Goal& goal) {
  switch (goal.kind) {
    case Goal::Kind::kCall:
      return add_call(draft, predicates_.resolve(goal, draft.in_library()),
                      draft.substitution.apply(goal.arguments), goal.where, false);
    case Goal::Kind::kBuiltin:
      return add_builtin(draft, goal, false);
    case Goal::Kind::kUnify:
      return add_unification(draft, goal.arguments[0], goal.arguments[1], goal.where);
    case Goal::Kind::kOr:
      return add_disjunction(draft, goal);
    case Goal::Kind::kNot:
      return add_negation(draft, goal);
    case Goal::Kind::kOnce:
      return add_once(draft, goal);
    case Goal::Kind::kCollect:
      return add_collection(draft, goal);
    case Goal::Kind::kMeta:
      refuse_goal(draft, goal);
    case Goal::Kind::kRefused:
      break;
  }
  refuse(goal.where, goal.refusal, goal.hint);
}

bool RuleMaker::add_call(RuleDraft& draft, const Predicate& named,
                         const std::vector<Pattern>& arguments, Span where, bool negated) {
  const Predicate& predicate = calls_.select(named, arguments);
  Subgoal subgoal{.arguments = arguments, .where = where};
  if (predicate.has_facts && predicate.definitions.empty() && !negated) {
    subgoal.relation = calls_.facts(predicate);
  } else {
    std::optional<VariableSet> later;
    const auto is_read = [&](std::uint32_t variable) {
      if (!later) later = draft.used_later();
      return later->contains(variable);
    };
    std::optional<CallTable::Callee> call =
        calls_.derived(predicate, arguments, draft.bound, is_read, blame(draft, where));
    if (!call) {
      const std::string message = fmt::format("calls of {} with ever larger terms with variables",
                                              signature_text(terms_, predicate.signature));
      return add_error(draft, needs_default_method(where, message));
    }
    subgoal.relation = negated ? calls_.complement(call->relation, where) : call->relation;
    subgoal.arguments = std::move(call->columns);
  }
  if (negated) {
    for_each_variable(arguments,
                      [&](std::uint32_t variable) { subgoal.needs.push_back(variable); });
  }
  draft.bound.add_all(arguments);
  draft.rule.body.push_back(std::move(subgoal));
  return true;
}

bool RuleMaker::add_builtin(RuleDraft& draft, const Goal& goal, bool negated) {
  const Builtin& builtin = *goal.builtin;
  std::vector<Pattern> arguments = draft.substitution.apply(goal.arguments);
  if (builtin.nature == Builtin::Nature::kTest) {
    for (Pattern& argument : arguments) argument = draft.freeze(argument);
  } else if (const ArgumentSet bound = bound_arguments(arguments, draft.bound);
             !can_run(builtin, bound)) {
    const std::string name = draft.unbound_name(inputs_of(builtin, arguments));
    return add_error(draft, unbound_input_error(goal.where, builtin, name));
  } else if (builtin.count == Builtin::Count::kOne && !negated) {
    const Pattern& result = arguments.back();
    if (result.is_variable() && !draft.bound.covers(result) && !draft.used_later().covers(result)) {
      return true;
    }
  }
  draft.add_computation({.kind = Subgoal::Kind::kBuiltin,
                         .builtin = &builtin,
                         .arguments = std::move(arguments),
                         .negated = negated,
                         .where = blame(draft, goal.where)});
  return true;
}

bool RuleMaker::add_unification(RuleDraft& draft, const Pattern& left, const Pattern& right,
                                Span where) {
  const Pattern a = draft.substitution.apply(left);
  const Pattern b = draft.substitution.apply(right);
  if (draft.bound.covers(a) || draft.bound.covers(b)) {
    draft.add_computation({.kind = Subgoal::Kind::kUnify, .arguments = {a, b}, .where = where});
    return true;
  }
  if (a.is_variable() || b.is_variable()) return draft.substitution.unify(a, b);
  if (a.term != b.term || a.arguments.size() != b.arguments.size()) return false;
  for (std::size_t i = 0; i < a.arguments.size(); ++i) {
    if (!add_unification(draft, a.arguments[i], b.arguments[i], where)) return false;
  }
  return true;
}

bool RuleMaker::add_disjunction(RuleDraft& draft, const Goal& goal) {
  // A part must bind all the variables of a choice's key in every branch, which a fork need not.
  const bool is_only_fork = draft.forks == 1 && draft.rule.draw;
  if (draft.forks * goal.branches.size() > kMaxForks && goal.branches.size() > 1 && !is_only_fork) {
    return add_part(draft, goal, draft.used_later());
  }
  for (const Conjunction& branch : goal.branches) {
    RuleDraft fork = draft;
    fork.forks *= goal.branches.size();
    fork.pending.emplace_back(branch);
    complete(std::move(fork));
  }
  return false;
}

bool RuleMaker::add_negation(RuleDraft& draft, const Goal& goal) {
  if (goal.branches.size() != 1 || goal.branches[0].size() != 1) return add_part(draft, goal, {});
  const Goal& inner = goal.branches[0][0];
  std::vector<Pattern> arguments = draft.substitution.apply(inner.arguments);
  if (inner.kind == Goal::Kind::kBuiltin) return add_builtin(draft, inner, true);
  if (inner.kind == Goal::Kind::kUnify &&
      (draft.bound.covers(arguments[0]) || draft.bound.covers(arguments[1]))) {
    draft.add_computation({.kind = Subgoal::Kind::kUnify,
                           .arguments = std::move(arguments),
                           .negated = true,
                           .where = inner.where});
    return true;
  }
  if (inner.kind == Goal::Kind::kCall && draft.bound.covers(arguments)) {
    return add_call(draft, predicates_.resolve(inner, draft.in_library()), arguments, goal.where,
                    true);
  }
  return add_part(draft, goal, {});
}

// Solutions have no order here, so the first must be as good as any: they all give the same values
// to the variables that are read later.
bool RuleMaker::add_once(RuleDraft& draft, const Goal& goal) {
  const Conjunction applied = draft.substitution.apply(std::span(&goal, 1));
  const std::vector<Conjunction>& branches = applied[0].branches;
  VariableSet results;
  results.add_all_of(applied);
  results.intersect(draft.used_later());
  if (draft.bound.covers(variable_patterns(results.members())) ||
      (branches.size() == 1 && is_determinate(branches[0], draft.bound))) {
    return add_disjunction(draft, goal);
  }
  refuse(goal.where,
         fmt::format("it matters which solution of this goal comes first, since it binds {}",
                     draft.unbound_name(variable_patterns(results.members()))),
         "to go on with every solution, write (Condition *-> Then ; Else)");
}

// The part's arguments are those of its variables that are bound, or `shared` with the rule.
bool RuleMaker::add_part(RuleDraft& draft, const Goal& goal, const VariableSet& shared) {
  std::vector<Conjunction> branches;
  VariableSet mentioned;
  for (const Conjunction& branch : goal.branches) {
    mentioned.add_all_of(branches.emplace_back(draft.substitution.apply(branch)));
  }
  std::vector<std::uint32_t> variables = mentioned.members();
  std::erase_if(variables, [&](std::uint32_t variable) {
    return !draft.bound.contains(variable) && !shared.contains(variable);
  });
  const std::vector<Pattern> arguments = variable_patterns(variables);
  const bool negated = goal.kind == Goal::Kind::kNot;
  const Predicate& part =
      predicates_.add_part(*draft.variant.predicate, draft.part_definition(goal.where),
                           negated ? "some" : "either", arguments, std::move(branches));
  return add_call(draft, part, arguments, goal.where, negated);
}

bool RuleMaker::add_error(RuleDraft& draft, Error error) {
  Rule& rule = draft.rule;
  if (draft.in_library()) {
    error = needs_default_method(blame(draft, {}), "calls that bind so little");
  }
  rule.body.push_back({.kind = Subgoal::Kind::kError,
                       .error = static_cast<std::uint32_t>(datalog_.errors.size()),
                       .where = blame(draft, draft.definition.where)});
  datalog_.errors.push_back(std::move(error));
  // The head is never derived, but it still selects the calls that lead here.
  rule.arguments = draft.substitution.apply(rule.arguments);
  rule.draw.reset();
  datalog_.rules.push_back(std::move(rule));
  return false;
}

void RuleMaker::finish(RuleDraft& draft) {
  Rule& rule = draft.rule;
  draft.close();
  const Span where = draft.definition.where;
  if (!draft.bound.covers(rule.arguments)) {
    const std::string name = draft.unbound_name(rule.arguments);
    add_error(draft,
              needs_default_method(where, fmt::format("answers that leave {} unbound", name)));
  } else if (rule.draw && !draft.bound.covers(rule.draw->key)) {
    add_error(draft, unground_choice_error(where, draft.unbound_name(rule.draw->key)));
  } else {
    datalog_.rules.push_back(std::move(rule));
  }
}

void RuleMaker::refuse_goal(const RuleDraft& draft, const Goal& goal) const {
  const Predicate& owner = *draft.variant.predicate;
  const Signature named = owner.in_library ? owner.signature : goal.predicate;
  throw needs_default_method(blame(draft, goal.where), "calls of " + signature_text(terms_, named));
}

Span RuleMaker::blame(const RuleDraft& draft, Span where) const {
  return draft.in_library() ? datalog_[draft.variant.relation].where : where;
}

}  // namespace oddslog
