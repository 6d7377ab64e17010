#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/grouped.h"
#include "problem/lineage/lineage.h"

namespace oddslog::bounding {

// A connected set of a lineage's rules that is a question of reachability. A rule is an arc from
// its one body atom, or from the source if it has none, and is open if its choices hold. Arcs are
// independent, but for the two directions of an edge. So an atom that is reached is true, and any
// two events of being reached are positively correlated (Harris, 1960).
struct RuleGraph {
  static constexpr std::uint32_t kSource = 0;

  struct HalfArc {
    std::uint32_t end;  // The other one.
    double probability;
  };
  struct Target {
    std::uint32_t node;
    std::uint32_t position;  // Among the atoms that were asked for.
  };

  [[nodiscard]] std::size_t size() const { return inlets.size(); }

  Grouped<HalfArc> inlets;   // By head.
  Grouped<HalfArc> outlets;  // By tail.
  std::vector<Target> targets;
};

// The graphs that the atoms lie in. Rules that do not fit are left out.
std::vector<RuleGraph> rule_graphs(const Lineage& lineage, std::span<const AtomId> atoms,
                                   const Budget& budget);

}  // namespace oddslog::bounding
