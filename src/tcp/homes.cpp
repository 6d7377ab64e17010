#include "tcp/homes.h"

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

void Homes::visit(Term constant, Node formula, bool may_move) {
  const VtreeId home = homes_.try_emplace(constant, diagrams_.anchor(formula)).first->second;
  Vtree& vtree = diagrams_.vtree();
  const VtreeId member = diagrams_.nodes().vtree(formula);
  if (may_move && vtree.leaves_in_tree(member) < vtree.leaves_in_tree(home)) {
    vtree.graft(member, home);
  }
}

}  // namespace oddslog
