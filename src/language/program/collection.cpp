// The goals and heads that collect solutions: findall/3, its kin, and aggregates.

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "language/program/body.h"

namespace oddslog {
namespace {

std::optional<Fold> find_aggregate_function(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, Fold>, 5> kFunctions{{{"count", Fold::kCount},
                                                                         {"sum", Fold::kSum},
                                                                         {"min", Fold::kMin},
                                                                         {"max", Fold::kMax},
                                                                         {"avg", Fold::kAverage}}};
  for (const auto& [known, fold] : kFunctions) {
    if (known == name) return fold;
  }
  return std::nullopt;
}

Pattern add_variable(Clause& clause) {
  clause.variables.emplace_back("_");
  return Pattern::of_variable(static_cast<std::uint32_t>(clause.variables.size() - 1));
}

}  // namespace

bool BodyBuilder::add_collection(Syntax syntax, Conjunction& goals) {
  const auto add = [&](Pattern group, Syntax item, Syntax goal, Syntax result, Collection how) {
    Goal collect{.kind = Goal::Kind::kCollect, .where = syntax.where()};
    collect.predicate = syntax.signature();
    collect.arguments.push_back(item.pattern());
    collect.arguments.push_back(std::move(group));
    collect.arguments.push_back(result.pattern());
    collect.collection = std::move(how);
    add_branches(goal, collect);
    goals.push_back(std::move(collect));
    return true;
  };
  const bool is_findall = syntax.is("findall", 3);
  if (is_findall || syntax.is("all", 3) || syntax.is("all_or_none", 3)) {
    return add(Pattern::of_constant(syntax.tree().terms.nil()), syntax[0], syntax[1], syntax[2],
               {{Fold::kList}, is_findall, !syntax.is("all", 3)});
  }
  if (syntax.is("$groups", 4)) {
    return add(syntax[1].pattern(), syntax[0], syntax[2], syntax[3], {{Fold::kList}});
  }
  if (!knows_aggregate_ || !syntax.is("aggregate", 5) || !syntax[4].is(",", 2)) return false;
  const std::optional<Fold> fold = find_aggregate_function(syntax[0].name());
  if (!fold || syntax[0].arity() > 0) return false;
  const Pattern group = syntax[2].pattern();
  if (Pattern reported = syntax[4][0].pattern(); reported != group) {
    Goal& same = goals.emplace_back(Goal{.kind = Goal::Kind::kUnify, .where = syntax.where()});
    same.arguments = {group, std::move(reported)};
  }
  return add(group, syntax[1], syntax[3], syntax[4][1], {{*fold}});
}

void expand_aggregate_head(Clause& clause, TermStore& terms) {
  const auto is_aggregate = [&](const Pattern& argument) {
    return argument.is_compound() && argument.arguments.size() == 2 &&
           terms.text(argument.term) == kAggregateName && argument.arguments[0].is_constant();
  };
  Head& head = clause.heads.front();
  const auto found = std::ranges::find_if(head.arguments, is_aggregate);
  if (found == head.arguments.end()) return;
  if (clause.heads.size() > 1 || clause.body.empty() ||
      std::any_of(found + 1, head.arguments.end(), is_aggregate)) {
    fail(head.where, "a rule with an aggregate needs one head with one aggregate, and a body");
  }
  std::vector<Pattern> group = head.arguments;
  group.erase(group.begin() + (found - head.arguments.begin()));
  const Pattern aggregate = std::exchange(*found, add_variable(clause));
  const Term function = aggregate.arguments[0].term;
  const std::optional<Fold> fold = find_aggregate_function(terms.text(function));

  Goal collect{.kind = Goal::Kind::kCollect, .where = head.where};
  collect.predicate = {terms.atom("aggregate"), 5};
  collect.arguments.push_back(aggregate.arguments[1]);
  collect.arguments.push_back(Pattern::of_compound(terms, head.predicate.name, std::move(group)));
  collect.arguments.push_back(fold ? *found : add_variable(clause));
  collect.collection.folds = {fold.value_or(Fold::kList)};
  collect.branches.push_back(std::exchange(clause.body, {}));
  clause.body.push_back(std::move(collect));
  if (fold) return;
  // The program's own function takes the list.
  Goal apply{.where = head.where, .predicate = {function, 2}};
  apply.arguments = {clause.body[0].arguments[2], *found};
  clause.body.push_back(std::move(apply));
}

}  // namespace oddslog
