#include "tasks/tcp/homes.h"

#include <algorithm>
#include <vector>

namespace oddslog {

std::optional<Homes::Subject> Homes::subject_of(const Rule& rule, const Datalog& program) {
  std::vector<bool> in_head(rule.variable_count);
  for_each_variable(rule.arguments, [&](std::uint32_t variable) { in_head[variable] = true; });
  std::optional<Subject> subject;
  std::size_t traced = 0;
  for (const Subgoal& goal : rule.body) {
    if (!goal.is_atom() || !program[goal.relation].traced) continue;
    for (std::uint32_t column = 0; column < goal.arguments.size() && !subject; ++column) {
      const Pattern& argument = goal.arguments[column];
      if (argument.is_variable() && !in_head[argument.variable]) subject = {traced, column};
    }
    ++traced;
  }
  if (subject) subject->is_alone = traced == 1;
  return subject;
}

void Homes::move(Node formula, VtreeId home) {
  Vtree& vtree = diagrams_.vtree();
  const VtreeId member = diagrams_.nodes().vtree(formula);
  if (vtree.leaves_in_tree(member) < vtree.leaves_in_tree(home)) vtree.graft(member, home);
}

void Homes::visit(Term constant, Node formula, bool may_move) {
  const VtreeId home = homes_.try_emplace(constant, diagrams_.anchor(formula)).first->second;
  if (may_move) move(formula, home);
}

void Homes::visit_choice(GroundAtom head, Node choice, std::span<const Node> body) {
  if (is_constant(choice) || std::all_of(body.begin(), body.end(), is_constant)) return;
  const NodeStore& nodes = diagrams_.nodes();
  const VtreeId home = choice_homes_.try_emplace(key_of(head), nodes.vtree(choice)).first->second;
  const auto is_at_home = [&](Node factor) {
    return !is_constant(factor) &&
           diagrams_.vtree().tree(nodes.vtree(factor)) == diagrams_.vtree().tree(home);
  };
  if (std::any_of(body.begin(), body.end(), is_at_home)) move(choice, home);
}

}  // namespace oddslog
