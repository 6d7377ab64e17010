#include "solvers/bounds/trunks.h"

#include <algorithm>

#include "base/disjoint_sets.h"

namespace oddslog::bounding {
namespace {

struct Depth {
  std::uint32_t negations = 0;  // The most on any way down.
  std::uint32_t atoms = 0;      // Likewise; a cycle counts with all its atoms.
};

std::vector<Depth> component_depths(const Lineage& lineage, const AtomComponents& components) {
  std::vector<Depth> depths(components.count);
  for (std::uint32_t component = 0; component < components.count; ++component) {
    Depth depth;
    for (const AtomId atom : components.members[component]) {
      for (const Literal literal : lineage.bodies(atom)) {
        if (literal.is_choice()) continue;
        const Depth below = depths[components.of[raw(literal.atom())]];
        depth.negations = std::max(depth.negations, below.negations + literal.is_negative());
        depth.atoms = std::max(depth.atoms, below.atoms);
      }
    }
    depth.atoms += static_cast<std::uint32_t>(components.members[component].size());
    depths[component] = depth;
  }
  return depths;
}

}  // namespace

Trunks::Trunks(const Lineage& lineage, const AtomComponents& components) {
  const std::vector<Depth> depths = component_depths(lineage, components);
  const auto depth_of = [&](std::uint32_t atom) { return depths[components.of[atom]]; };
  const std::size_t atoms = lineage.atom_count();
  DisjointSets sets(atoms);
  for (std::uint32_t head = 0; head < atoms; ++head) {
    for (auto rule = lineage.first_rule[head]; rule < lineage.first_rule[head + 1]; ++rule) {
      std::uint32_t deepest = head;
      std::uint32_t greatest = 0;
      for (const Literal literal : lineage.body(rule)) {
        if (literal.is_choice()) continue;
        const Depth depth = depth_of(raw(literal.atom()));
        if (depth.negations < depth_of(head).negations || depth.atoms <= greatest) continue;
        deepest = raw(literal.atom());
        greatest = depth.atoms;
      }
      sets.unite(head, deepest);
    }
  }
  for (std::uint32_t atom = 0; atom < atoms; ++atom) of.push_back(sets.find(atom));
  members = group_by<AtomId>(atoms, of);
}

}  // namespace oddslog::bounding
