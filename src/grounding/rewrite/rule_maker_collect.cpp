// How RuleMaker turns counts, sums and extremes into aggregates.

#include <algorithm>
#include <utility>

#include "grounding/rewrite/rule_maker.h"

namespace oddslog {

// Whether the join finds each proof of the goals once. That holds for given facts, even if they
// repeat; but a derived atom is one row however many proofs it has.
bool RuleMaker::joins_each_proof(const Conjunction& goals, bool in_library) const {
  const auto is_computed = [](const Goal& goal) {
    return goal.kind == Goal::Kind::kBuiltin || goal.kind == Goal::Kind::kUnify;
  };
  return std::ranges::all_of(goals, [&](const Goal& goal) {
    if (goal.kind == Goal::Kind::kCall) {
      const Predicate& called = predicates_.resolve(goal, in_library);
      return called.has_facts && called.definitions.empty();
    }
    const bool is_test = goal.kind == Goal::Kind::kNot && goal.branches.size() == 1 &&
                         goal.branches[0].size() == 1 && is_computed(goal.branches[0][0]);
    return is_test || is_computed(goal);
  });
}

// The solutions get a relation whose columns are the variables that are bound, those of the group,
// the item, and whatever else tells two items apart.
bool RuleMaker::add_collection(RuleDraft& draft, const Goal& written) {
  const Predicate& owner = *draft.variant.predicate;
  Goal goal = std::move(draft.substitution.apply(std::span(&written, 1))[0]);
  const std::vector<Fold>& folds = goal.collection.folds;
  const auto all_folds = [&](Fold one, Fold other) {
    return std::ranges::all_of(folds, [&](Fold fold) { return fold == one || fold == other; });
  };
  const bool is_bag = goal.collection.per_proof;
  const auto is_joined = [&](const Conjunction& goals) {
    return joins_each_proof(goals, owner.in_library);
  };
  if (datalog_.settings.keeps_rules || folds[0] == Fold::kList ||
      (is_bag && !std::ranges::all_of(goal.branches, is_joined))) {
    refuse_goal(draft, written);
  }
  const Pattern& item = goal.arguments[0];
  VariableSet mentioned;
  VariableSet positive;
  mentioned.add_all(item);
  mentioned.add_all(goal.arguments[1]);
  for (const Conjunction& branch : goal.branches) {
    mentioned.add_all_of(branch);
    add_positive_variables(branch, positive);
  }
  mentioned.intersect(draft.bound);
  const std::vector<std::uint32_t> inputs = mentioned.members();
  std::vector<Pattern> columns = variable_patterns(inputs);
  const auto add_column = [&](std::uint32_t variable) {
    if (!mentioned.contains(variable)) columns.push_back(Pattern::of_variable(variable));
    mentioned.add(variable);
  };
  for_each_variable(goal.arguments[1], add_column);
  Subgoal atom{.arguments = columns, .needs = inputs, .where = blame(draft, goal.where)};
  const bool only_counts = all_folds(Fold::kCount, Fold::kCount);
  columns.push_back(only_counts ? Pattern::of_constant(terms_.nil()) : item);
  if (!only_counts) mentioned.add_all(item);
  if (!is_bag && !all_folds(Fold::kMin, Fold::kMax))
    std::ranges::for_each(positive.members(), add_column);

  std::vector<Pattern> call = distinct_variables(static_cast<std::uint32_t>(columns.size()));
  VariableSet bound;
  bound.add_all(distinct_variables(static_cast<std::uint32_t>(inputs.size())));
  const Predicate& part =
      predicates_.add_part(owner, draft.part_definition(goal.where), "solutions",
                           std::move(columns), std::move(goal.branches));
  const std::optional<CallTable::Callee> solutions = calls_.derived(
      part, call, bound, [](std::uint32_t) { return true; }, atom.where);
  if (!solutions) refuse_goal(draft, written);
  datalog_[solutions->relation].is_bag = is_bag;
  atom.arguments.insert(atom.arguments.end(), goal.arguments.begin() + 2, goal.arguments.end());
  atom.relation = calls_.aggregate(solutions->relation, atom.arguments.size(), goal.collection);
  draft.bound.add_all(atom.arguments);
  draft.rule.body.push_back(std::move(atom));
  return true;
}

}  // namespace oddslog
