#include "grounding/rewrite/cases.h"

#include <algorithm>
#include <utility>

#include "grounding/rewrite/variable_set.h"
#include "language/builtin/call.h"
#include "language/program/body.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// A column with more constants than this holds data, and not the names of relations.
constexpr std::size_t kMostCases = 4096;
constexpr std::size_t kMostCasesWithoutRules = 256;

void solve_outside(const BuiltinCall& call, Solutions solutions) {
  const Term term = builtins::value(call, 0);
  Term list = builtins::value(call, 1);
  while (call.terms.is_cons(list) && call.terms.arguments(list)[0] != term) {
    list = call.terms.arguments(list)[1];
  }
  builtins::succeed_if(list == call.terms.nil(), solutions);
}

// outside(Term, List). Unlike the negation of member/2, it cannot raise an error.
constexpr Builtin kOutside{"outside", 2, Builtin::Nature::kTest, builtins::kFirstTwo,
                           solve_outside};

}  // namespace

void Cases::count_call(Signature predicate, const std::vector<Pattern>& arguments) {
  std::vector<std::int64_t>& balance = balances_[predicate];
  balance.resize(predicate.arity);
  for (std::size_t i = 0; i < balance.size(); ++i)
    balance[i] += arguments[i].is_constant() ? 1 : -1;
}

// Ground rules gain nothing: the evaluator finds them by their constants.
std::optional<std::uint32_t> Cases::choose_column(const Predicate& predicate) {
  const std::vector<Definition>& rules = predicate.definitions;
  const auto is_ground = [](const Definition& rule) {
    return VariableSet().covers(*rule.arguments);
  };
  if (predicate.auxiliary || predicate.in_library || std::ranges::all_of(rules, is_ground))
    return {};
  if (!std::exchange(has_counted_program_, true)) {
    for (const Clause& clause : program_.rules.clauses()) {
      for_each_nested_goal(clause.body, [&](const Goal& goal) {
        if (goal.kind == Goal::Kind::kCall) count_call(goal.predicate, goal.arguments);
      });
    }
  }
  const std::vector<std::int64_t>& balance = balances_[predicate.signature];
  std::optional<std::uint32_t> best;
  std::size_t most = 0;
  for (std::uint32_t column = 0; column < balance.size(); ++column) {
    HashSet<Term> constants;
    std::size_t open = 0;
    for (const Definition& rule : rules) {
      const Pattern& argument = (*rule.arguments)[column];
      if (argument.is_constant()) constants.insert(argument.term);
      open += argument.is_constant() ? 0 : 1;
    }
    if (balance[column] > 0 && 2 * open < rules.size() && constants.size() > most &&
        constants.size() <= kMostCases) {
      best = column;
      most = constants.size();
    }
  }
  return best;
}

Predicate& Cases::add_case(const Predicate& predicate, Split& split, Term constant) {
  const auto [entry, is_new] = split.cases.try_emplace(constant);
  if (is_new) {
    Predicate& added = predicates_.emplace_back();
    added.signature = predicate.signature;
    write_term(added.name = predicate.name + '_', terms_, terms_.functor(constant));
    added.has_facts = predicate.has_facts;
    added.fixed = {split.column, constant, predicate.name.size()};
    entry->second = &added;
  }
  return *entry->second;
}

// p(X,k,Y) :- p(X,k,Y), whose call will select the case.
Definition Cases::rule_of_union(const Predicate& one_case) {
  const Span where = one_case.definitions.front().where;
  Conjunction& body = bodies_.emplace_back(1);
  body[0].where = where;
  body[0].predicate = one_case.signature;
  body[0].arguments = distinct_variables(one_case.signature.arity);
  body[0].arguments[one_case.fixed->column] = Pattern::of_constant(one_case.fixed->value);
  return {.arguments = &body[0].arguments,
          .body = &body,
          .variable_count = one_case.signature.arity,
          .where = where};
}

// The rule, for all values but the `constants`. For those it would repeat the lineage of the cases.
Definition Cases::outside(Definition rule, std::uint32_t column, Term constants) {
  Conjunction& body = bodies_.emplace_back(*rule.body);
  body.push_back({.kind = Goal::Kind::kBuiltin,
                  .where = rule.where,
                  .builtin = &kOutside,
                  .arguments = {(*rule.arguments)[column], Pattern::of_constant(constants)}});
  rule.body = &body;
  return rule;
}

Cases::Split Cases::split(const Predicate& predicate, std::uint32_t column) {
  Split split{.column = column};
  std::vector<Term> constants;
  std::vector<Definition> open;
  for (const Definition& rule : predicate.definitions) {
    const Pattern& argument = (*rule.arguments)[column];
    if (!argument.is_constant()) {
      open.push_back(rule);
      continue;
    }
    if (!split.cases.contains(argument.term)) constants.push_back(argument.term);
    add_case(predicate, split, argument.term).definitions.push_back(rule);
  }
  Predicate& whole = predicates_.emplace_back(predicate);
  whole.definitions.clear();
  for (const Term constant : constants) {
    Predicate& one_case = *split.cases.at(constant);
    whole.definitions.push_back(rule_of_union(one_case));
    one_case.definitions.insert(one_case.definitions.end(), open.begin(), open.end());
  }
  const Term list = terms_.list(constants, terms_.nil());
  for (const Definition& rule : open) whole.definitions.push_back(outside(rule, column, list));
  split.head_constants = constants.size();
  split.has_open_rules = !open.empty();
  split.whole = &whole;
  return split;
}

const Predicate& Cases::select(const Predicate& predicate, const std::vector<Pattern>& arguments) {
  const auto [entry, is_new] = splits_.try_emplace(&predicate);
  if (is_new) {
    if (const auto column = choose_column(predicate)) entry->second = split(predicate, *column);
  }
  if (!entry->second) return predicate;
  Split& found = *entry->second;
  const Pattern& argument = arguments[found.column];
  const bool may_add =
      !found.has_open_rules && found.cases.size() < found.head_constants + kMostCasesWithoutRules;
  if (!argument.is_constant() || !(may_add || found.cases.contains(argument.term))) {
    return *found.whole;
  }
  return add_case(predicate, found, argument.term);
}

}  // namespace oddslog
