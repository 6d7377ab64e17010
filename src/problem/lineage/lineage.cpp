#include "problem/lineage/lineage.h"

namespace oddslog {

std::uint32_t Lineage::group_size(ChoiceId first) const {
  std::uint32_t size = 1;
  while (raw(first) + size < leaders.size() && leaders[raw(first) + size] == first) ++size;
  return size;
}

ChoiceId Lineage::add_group(std::span<const double> alternatives) {
  const auto first = make_id<ChoiceId>(choice_count());
  if (alternatives.size() > 1 || !leaders.empty()) {
    while (leaders.size() < raw(first)) leaders.push_back(make_id<ChoiceId>(leaders.size()));
    leaders.resize(raw(first) + alternatives.size(), first);
  }
  probabilities.append(alternatives);
  return first;
}

void Lineage::add_rule(std::span<const Literal> body) {
  literals.append(body);
  first_literal.push_back(static_cast<std::uint32_t>(literals.size()));
}

AtomId Lineage::close_atom() {
  first_rule.push_back(static_cast<std::uint32_t>(rule_count()));
  return make_id<AtomId>(atom_count() - 1);
}

Components atom_components(const Lineage& lineage) {
  const std::size_t atoms = lineage.atom_count();
  return strong_components(
      atoms, [&](std::uint32_t atom) { return lineage.bodies(AtomId{atom}); },
      [&](Literal literal) { return literal.is_choice() ? atoms : raw(literal.atom()); });
}

}  // namespace oddslog
