#include "problem/simplify/observe.h"

#include <vector>

#include "problem/lineage/structure.h"
#include "problem/simplify/implied.h"
#include "problem/simplify/simplify.h"

namespace oddslog {
namespace {

void fix_choices(Problem& problem, const Budget& budget) {
  Lineage& lineage = problem.lineage;
  for (const Literal unit : implied_by(lineage, problem.evidence, budget).units) {
    if (!is_coin(lineage, unit.choice()) || choice_probability(lineage, unit) == 0) continue;
    lineage.probabilities[raw(unit.choice())] = unit.is_negative() ? 0 : 1;
  }
}

// Within its own cycle a true atom must still be derived, or it could support itself.
void fix_atoms(Problem& problem, const Budget& budget) {
  Lineage& lineage = problem.lineage;
  const AtomComponents components(lineage);
  std::vector<bool> seen(literal_codes(lineage), false);
  for (const Literal literal : problem.evidence) seen[literal.code()] = !literal.is_choice();
  const std::size_t atoms = lineage.atom_count();
  const Literal never(lineage.close_atom());
  for (std::uint32_t head = 0; head < atoms; ++head) {
    budget.check();
    const std::uint32_t end = lineage.first_literal[lineage.first_rule[head + 1]];
    for (auto i = lineage.first_literal[lineage.first_rule[head]]; i < end; ++i) {
      Literal& literal = lineage.literals[i];
      if (seen[(~literal).code()]) {
        literal = never;
      } else if (seen[literal.code()] && !components.recursive(AtomId{head}, literal)) {
        literal = ~never;
      }
    }
  }
}

}  // namespace

Problem observed(Problem simple, const Budget& budget) {
  if (simple.evidence.empty()) return simple;
  fix_choices(simple, budget);
  fix_atoms(simple, budget);
  return simplify(simple, budget);
}

}  // namespace oddslog
