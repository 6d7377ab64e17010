#include "solvers/junction/kinship.h"

#include "base/disjoint_sets.h"
#include "base/hash_map.h"
#include "problem/lineage/structure.h"

namespace oddslog::junction {
namespace {

std::uint64_t key_of(Literal literal) {
  const std::uint64_t mixed = mix_hash(0, literal.code() + 1);
  return mix_hash(mixed, mixed >> 32);
}

}  // namespace

std::vector<std::uint32_t> find_kin(const Lineage& lineage, const Condensation& condensation,
                                    const Budget& budget) {
  DisjointSets kin(condensation.members.size());
  HashMap<std::uint64_t, std::uint32_t> first_in_place;
  const auto read_body = [&](std::uint32_t head, std::span<const Literal> body) {
    std::uint64_t all = mix_hash(1, kin.find(head));
    for (const Literal literal : body) all += literal.is_choice() ? 0 : key_of(literal);
    for (const Literal literal : body) {
      if (!is_subgoal(literal)) continue;
      const std::uint32_t component = condensation.component_of[raw(literal.atom())];
      kin.unite(component,
                first_in_place.try_emplace(all - key_of(literal), component).first->second);
    }
  };
  // Readers lie in later layers, so the kin of a head is known when its bodies are read.
  for (std::size_t layer = condensation.layers.size(); layer-- > 0;) {
    first_in_place = {};
    for (const std::uint32_t component : condensation.layers[layer]) {
      budget.check();
      if (condensation.cyclic[component]) continue;
      for (const std::uint32_t atom : condensation.members[component]) {
        for (auto rule = lineage.first_rule[atom]; rule < lineage.first_rule[atom + 1]; ++rule) {
          read_body(component, lineage.body(rule));
        }
      }
    }
  }
  std::vector<std::uint32_t> first(condensation.members.size());
  for (std::uint32_t component = 0; component < first.size(); ++component)
    first[component] = kin.find(component);
  return first;
}

}  // namespace oddslog::junction
