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

std::vector<std::uint32_t> find_kin(const Lineage& lineage, const Units& units,
                                    const Budget& budget) {
  DisjointSets kin(units.members.size());
  HashMap<std::uint64_t, std::uint32_t> first_in_place;
  const auto read_body = [&](std::uint32_t head, std::span<const Literal> body) {
    std::uint64_t all = mix_hash(1, kin.find(head));
    for (const Literal literal : body) all += literal.is_choice() ? 0 : key_of(literal);
    for (const Literal literal : body) {
      if (!is_subgoal(literal)) continue;
      const std::uint32_t unit = units.unit_of[raw(literal.atom())];
      kin.unite(unit, first_in_place.try_emplace(all - key_of(literal), unit).first->second);
    }
  };
  // Readers lie in later layers, so the kin of a head is known when its bodies are read.
  for (std::size_t layer = units.layers.size(); layer-- > 0;) {
    first_in_place = {};
    for (const std::uint32_t unit : units.layers[layer]) {
      budget.check();
      if (units.cyclic[unit]) continue;
      for (const std::uint32_t atom : units.members[unit]) {
        for (auto rule = lineage.first_rule[atom]; rule < lineage.first_rule[atom + 1]; ++rule) {
          read_body(unit, lineage.body(rule));
        }
      }
    }
  }
  std::vector<std::uint32_t> first(units.members.size());
  for (std::uint32_t unit = 0; unit < first.size(); ++unit) first[unit] = kin.find(unit);
  return first;
}

}  // namespace oddslog::junction
