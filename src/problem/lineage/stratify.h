#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"

namespace oddslog {

struct Stratified {
  Lineage lineage;                        // With the same atoms and choices.
  std::vector<std::uint32_t> kept_rules;  // For each of its rules, the number that it had.
  // Empty, or a cycle through negation: each literal is in a body of the atom of the one before,
  // and the first in one of the last's.
  std::vector<Literal> negative_cycle;
};

// For a lineage in which predicates depend on their own negation. Drops what the well-founded
// semantics decides whatever the choices are, and what `roots` do not depend on: such atoms are
// left without rules. Then looks for a cycle through negation in what remains.
Stratified stratify(const Lineage& lineage, std::span<const Literal> roots, const Budget& budget);

}  // namespace oddslog
