#include "grounding/rewrite/datalog.h"

namespace oddslog {
namespace {

VariableSet head_variables(const Clause& clause) {
  VariableSet variables;
  for (const Head& head : clause.heads) {
    variables.add_all(head.arguments);
    if (head.probability) variables.add_all(*head.probability);
  }
  return variables;
}

}  // namespace

std::vector<std::vector<std::uint32_t>> Datalog::rules_by_head() const {
  std::vector<std::vector<std::uint32_t>> lists(relations.size());
  for (std::uint32_t i = 0; i < rules.size(); ++i) lists[raw(rules[i].head)].push_back(i);
  return lists;
}

std::vector<std::vector<std::uint32_t>> Datalog::dependencies() const {
  std::vector<std::vector<std::uint32_t>> graph(relations.size());
  for (const Rule& rule : rules) {
    for (const Subgoal& subgoal : rule.body) {
      if (subgoal.is_atom()) graph[raw(rule.head)].push_back(raw(subgoal.relation));
    }
  }
  for (std::size_t i = 0; i < relations.size(); ++i) {
    if (!relations[i].is_deferred()) continue;
    graph[i] = {raw(relations[i].source), raw(relations[i].demand)};
  }
  return graph;
}

std::vector<std::uint32_t> count_occurrences(const Rule& rule) {
  std::vector<std::uint32_t> counts(rule.variable_count);
  const auto count = [&](std::uint32_t variable) { ++counts[variable]; };
  for_each_variable(rule.arguments, count);
  if (rule.draw) for_each_variable(rule.draw->key, count);
  for (const Subgoal& subgoal : rule.body) for_each_variable(subgoal.arguments, count);
  return counts;
}

void add_positive_variables(const Conjunction& goals, VariableSet& variables) {
  for (const Goal& goal : goals) {
    if (goal.kind == Goal::Kind::kNot || goal.kind == Goal::Kind::kOnce) continue;
    // A world has one list for each group, so the list need not tell choices apart.
    if (goal.kind == Goal::Kind::kCollect) {
      variables.add_all(goal.arguments[1]);
      continue;
    }
    variables.add_all(goal.arguments);
    for (const Conjunction& branch : goal.branches) add_positive_variables(branch, variables);
  }
}

std::vector<std::uint32_t> grounded_variables(const Clause& clause) {
  VariableSet variables = head_variables(clause);
  add_positive_variables(clause.body, variables);
  return variables.members();
}

std::vector<std::uint32_t> branch_variables(const Clause& clause) {
  VariableSet outside = head_variables(clause);
  for (const Goal& goal : clause.body) outside.add_all(goal.arguments);
  std::vector<std::uint32_t> variables = grounded_variables(clause);
  std::erase_if(variables, [&](std::uint32_t variable) { return outside.contains(variable); });
  return variables;
}

}  // namespace oddslog
