#include "problem/simplify/usage.h"

#include <algorithm>

namespace oddslog::simplifier {

Usage::Usage(const Problem& problem, ChoicePool& pool)
    : uses(problem.lineage.atom_count(), 0), exits(problem.lineage.atom_count()) {
  const Lineage& lineage = problem.lineage;
  components = atom_components(lineage);
  members = group_by(components.count, components.of);

  pool.clear_uses();
  const auto count = [&](Literal literal, std::uint32_t times, bool from_outside) {
    (literal.is_choice() ? pool.uses(literal) : uses[raw(literal.atom())]) += times;
    if (!literal.is_choice() && from_outside) exits[raw(literal.atom())] = true;
  };
  for (const Literal query : problem.queries) count(query, 2, true);
  for (const Literal seen : problem.evidence) count(seen, 2, true);
  for (std::uint32_t component = components.count; component-- > 0;) {
    const auto heads = members[component];
    if (std::ranges::none_of(heads, [&](std::uint32_t atom) { return exits[atom]; })) continue;
    if (heads.size() > 1) cyclic_atoms.insert(cyclic_atoms.end(), heads.begin(), heads.end());
    for (const std::uint32_t head : heads) {
      for (const Literal literal : lineage.bodies(AtomId{head})) {
        count(literal, 1, !is_inner(head, literal));
      }
    }
  }
  pool.release_lone_alternatives();
}

}  // namespace oddslog::simplifier
