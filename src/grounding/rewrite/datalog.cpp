#include "grounding/rewrite/datalog.h"

namespace oddslog {
namespace {

void mark_positive_variables(const Conjunction& goals, std::vector<bool>& marks) {
  for (const Goal& goal : goals) {
    if (goal.kind == Goal::Kind::kNot) continue;
    for_each_variable(goal.arguments, [&](std::uint32_t variable) { marks[variable] = true; });
    for (const Conjunction& branch : goal.branches) mark_positive_variables(branch, marks);
  }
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
    if (relations[i].role != Relation::Role::kComplement) continue;
    graph[i] = {raw(relations[i].negated), raw(relations[i].demand)};
  }
  return graph;
}

std::vector<std::uint32_t> grounded_variables(const Clause& clause) {
  std::vector<bool> marks(clause.variables.size());
  const auto mark = [&](std::uint32_t variable) { marks[variable] = true; };
  for (const Head& head : clause.heads) {
    for_each_variable(head.arguments, mark);
    if (head.probability) for_each_variable(*head.probability, mark);
  }
  mark_positive_variables(clause.body, marks);
  std::vector<std::uint32_t> variables;
  for (std::uint32_t variable = 0; variable < marks.size(); ++variable) {
    if (marks[variable]) variables.push_back(variable);
  }
  return variables;
}

}  // namespace oddslog
