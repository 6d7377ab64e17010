#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/components.h"
#include "base/grouped.h"
#include "problem/lineage/lineage.h"

// Small views of a lineage.
namespace oddslog {

// The strongly connected components of the atoms, with their members.
struct AtomComponents : Components {
  explicit AtomComponents(const Lineage& lineage)
      : Components(atom_components(lineage)), members(group_by<AtomId>(count, of)) {}

  // Whether a body literal lies on a cycle with its head.
  [[nodiscard]] bool recursive(AtomId head, Literal literal) const {
    return !literal.is_choice() && of[raw(literal.atom())] == of[raw(head)];
  }

  Grouped<AtomId> members;
};

// The atoms, each after the components that it reads. Within a cycle of a cone, those nearest to
// the facts come first.
inline std::vector<AtomId> bottom_up(const AtomComponents& components) {
  std::vector<AtomId> atoms;
  atoms.reserve(components.of.size());
  for (std::uint32_t i = 0; i < components.count; ++i) {
    atoms.insert(atoms.end(), components.members[i].rbegin(), components.members[i].rend());
  }
  return atoms;
}

// A positive atom: what a proof must derive.
inline bool is_subgoal(Literal literal) { return !literal.is_choice() && !literal.is_negative(); }

inline double choice_probability(const Lineage& lineage, Literal literal) {
  const double probability = lineage.probability(literal.choice());
  return literal.is_negative() ? 1 - probability : probability;
}

// Whether the choice is independent of all others.
inline bool is_coin(const Lineage& lineage, ChoiceId choice) {
  const std::size_t next = raw(choice) + 1;
  return lineage.leader(choice) == choice &&
         (next >= lineage.leaders.size() || lineage.leaders[next] != choice);
}

// An exclusive upper limit on Literal::code().
inline std::size_t literal_codes(const Lineage& lineage) {
  return 4 * std::max(lineage.atom_count(), lineage.choice_count());
}

}  // namespace oddslog
