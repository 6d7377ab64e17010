#include "problem/simplify/condensation.h"

#include <algorithm>
#include <numeric>

#include "base/components.h"
#include "base/disjoint_sets.h"

namespace oddslog {
namespace {

// What an atom reads, and then one more atom.
struct ReadsAndNext {
  std::span<const Literal> reads;
  Literal next;

  [[nodiscard]] std::size_t size() const { return reads.size() + 1; }
  Literal operator[](std::size_t i) const { return i < reads.size() ? reads[i] : next; }
};

}  // namespace

Condensation::Condensation(const Problem& problem, std::size_t most_selectors) {
  find_roles(problem, most_selectors);
  do {
    find_components(problem.lineage);
    find_layers(problem.lineage);
  } while (demote_selectors_in_cycles(problem.lineage));
}

void Condensation::selectors(const Lineage& lineage, ChoiceId leader,
                             std::vector<Literal>& literals) {
  literals.clear();
  const std::uint32_t size = lineage.group_size(leader);
  for (std::uint32_t i = 0; i < size; ++i) literals.emplace_back(ChoiceId{raw(leader) + i});
  if (size == 1) literals.push_back(~literals[0]);
}

void Condensation::find_roles(const Problem& problem, std::size_t most_selectors) {
  const Lineage& lineage = problem.lineage;
  occurrences_.resize(2 * lineage.choice_count());
  for (const auto* outside : {&problem.queries, &problem.evidence}) {
    for (const Literal literal : *outside) {
      if (literal.is_choice()) occurrences_[place(literal)].count = 2;
    }
  }
  for (std::uint32_t head = 0; head < lineage.atom_count(); ++head) {
    for (auto rule = lineage.first_rule[head]; rule < lineage.first_rule[head + 1]; ++rule) {
      for (const Literal literal : lineage.body(rule)) {
        if (!literal.is_choice()) continue;
        Occurrence& occurrence = occurrences_[place(literal)];
        occurrence = {occurrence.count + 1, rule, head};
      }
    }
  }
  std::vector<Literal> group;
  while (roles.size() < lineage.choice_count()) {
    const auto leader = make_id<ChoiceId>(roles.size());
    const std::uint32_t size = lineage.group_size(leader);
    std::size_t total = 0;
    for (std::size_t i = 0; i < 2 * size; ++i) total += occurrences_[2 * raw(leader) + i].count;
    if (size == 1 && total == 1) {
      roles.push_back(ChoiceRole::kPrivate);
      continue;
    }
    selectors(lineage, leader, group);
    const bool selects =
        total == group.size() && size <= most_selectors && share_one_body(lineage, group);
    roles.insert(roles.end(), size, selects ? ChoiceRole::kSelector : ChoiceRole::kShared);
  }
}

bool Condensation::share_one_body(const Lineage& lineage, std::span<const Literal> group) const {
  std::vector<Literal> first;
  std::vector<Literal> rest;
  for (const Literal selector : group) {
    const Occurrence& occurrence = occurrences_[place(selector)];
    if (occurrence.count != 1) return false;
    rest.clear();
    std::ranges::remove_copy(lineage.body(occurrence.rule), std::back_inserter(rest), selector);
    if (selector == group[0]) first = rest;
    if (rest != first) return false;
  }
  return true;
}

// The heads of connected selectors form a ring, which puts them in one component.
void Condensation::find_components(const Lineage& lineage) {
  const std::size_t atoms = lineage.atom_count();
  std::vector<std::uint32_t> ring(atoms);
  std::iota(ring.begin(), ring.end(), 0U);
  DisjointSets rings(atoms);
  for (std::uint32_t choice = 0; choice < roles.size(); ++choice) {
    if (roles[choice] != ChoiceRole::kSelector) continue;
    const std::uint32_t first = head_of(Literal(lineage.leader(ChoiceId{choice})));
    for (const Literal literal : {Literal(ChoiceId{choice}), ~Literal(ChoiceId{choice})}) {
      if (occurrences_[place(literal)].count > 0 && rings.unite(first, head_of(literal))) {
        std::swap(ring[first], ring[head_of(literal)]);
      }
    }
  }
  Components components = strong_components(
      atoms,
      [&](std::uint32_t atom) {
        return ReadsAndNext{lineage.bodies(AtomId{atom}), Literal(AtomId{ring[atom]})};
      },
      [&](Literal literal) { return literal.is_choice() ? atoms : raw(literal.atom()); });
  members = group_by(components.count, components.of);
  component_of = std::move(components.of);
}

void Condensation::find_layers(const Lineage& lineage) {
  cyclic.assign(members.size(), false);
  std::vector<std::uint32_t> depth(members.size(), 0);
  std::uint32_t deepest = 0;
  for (std::uint32_t component = 0; component < members.size(); ++component) {
    for (const std::uint32_t atom : members[component]) {
      for (const Literal literal : lineage.bodies(AtomId{atom})) {
        if (literal.is_choice()) continue;
        const std::uint32_t read = component_of[raw(literal.atom())];
        if (read == component) {
          cyclic[component] = true;
        } else {
          depth[component] = std::max(depth[component], depth[read] + 1);
        }
      }
    }
    deepest = std::max(deepest, depth[component]);
  }
  layers = group_by(deepest + 1, depth);
}

bool Condensation::demote_selectors_in_cycles(const Lineage& lineage) {
  bool demoted = false;
  for (std::uint32_t choice = 0; choice < roles.size(); ++choice) {
    if (roles[choice] != ChoiceRole::kSelector) continue;
    if (!cyclic[component_of[head_of(Literal(lineage.leader(ChoiceId{choice})))]]) continue;
    roles[choice] = ChoiceRole::kShared;
    demoted = true;
  }
  return demoted;
}

}  // namespace oddslog
