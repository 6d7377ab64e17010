#pragma once

#include <cstdint>
#include <vector>

#include "problem/lineage/lineage.h"
#include "problem/lineage/structure.h"

namespace oddslog::bounding {

// Divides the atoms into trunks: a head goes with the deepest positive atom of each of its bodies,
// as a path goes with the shorter paths and not with their edges. No atom depends through a
// negation on its own trunk, even by way of other trunks.
struct Trunks {
  Trunks(const Lineage& lineage, const AtomComponents& components);

  [[nodiscard]] bool has(std::uint32_t trunk, Literal literal) const {
    return !literal.is_choice() && of[raw(literal.atom())] == trunk;
  }

  std::vector<std::uint32_t> of;  // By atom. A trunk has the number of one of its atoms.
  Grouped<AtomId> members;
};

}  // namespace oddslog::bounding
