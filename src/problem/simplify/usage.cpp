#include "problem/simplify/usage.h"

#include <algorithm>

namespace oddslog::simplifier {
namespace {

std::vector<bool> find_states(const Lineage& lineage, const Usage& usage, const ChoicePool& pool) {
  std::vector<bool> is_state(lineage.atom_count());
  const auto is_independent = [&](Literal literal) {
    return literal.is_choice() && !pool.is_grouped(literal);
  };
  const auto selects = [&](Literal literal) {
    return !literal.is_negative() && (literal.is_choice() || is_state[raw(literal.atom())]);
  };
  for (std::uint32_t component = 0; component < usage.components.count; ++component) {
    const AtomId atom{usage.members[component][0]};
    bool is_one = usage.members[component].size() == 1 && !lineage.bodies(atom).empty();
    for (auto rule = lineage.rules_begin(atom); is_one && rule < lineage.rules_end(atom); ++rule) {
      const auto body = lineage.body(rule);
      is_one = std::ranges::none_of(body, is_independent) && std::ranges::any_of(body, selects);
    }
    is_state[raw(atom)] = is_one;
  }
  return is_state;
}

}  // namespace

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
  is_state = find_states(lineage, *this, pool);
}

}  // namespace oddslog::simplifier
