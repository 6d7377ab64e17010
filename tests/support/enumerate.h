#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/components.h"
#include "problem/lineage/problem.h"

// Inference by definition, for tests: visits every world. It shares no code with the engine's
// methods and never subtracts sums, so tiny probabilities keep their relative precision.
namespace oddslog::test {

// The truth of every choice and atom of a lineage.
struct World {
  std::vector<char> choices;
  std::vector<char> atoms;

  [[nodiscard]] bool holds(Literal literal) const {
    const char value =
        literal.is_choice() ? choices[raw(literal.choice())] : atoms[raw(literal.atom())];
    return (value != 0) != literal.is_negative();
  }
  [[nodiscard]] bool holds(std::span<const Literal> literals) const {
    for (const Literal literal : literals) {
      if (!holds(literal)) return false;
    }
    return true;
  }
};

// The atoms of each strongly connected component, dependencies first.
inline std::vector<std::vector<AtomId>> strata(const Lineage& lineage) {
  const std::size_t atoms = lineage.atom_count();
  const Components components = strong_components(
      atoms, [&](std::uint32_t atom) { return lineage.bodies(AtomId{atom}); },
      [&](Literal literal) { return literal.is_choice() ? atoms : raw(literal.atom()); });
  std::vector<std::vector<AtomId>> result(components.count);
  for (std::uint32_t atom = 0; atom < atoms; ++atom) {
    result[components.of[atom]].push_back(AtomId{atom});
  }
  return result;
}

// Sets the atoms of `world` to the least model under its choices.
inline void derive(const Lineage& lineage, const std::vector<std::vector<AtomId>>& layers,
                   World& world) {
  world.atoms.assign(lineage.atom_count(), 0);
  for (const auto& layer : layers) {
    for (bool grew = true; grew;) {
      grew = false;
      for (const AtomId atom : layer) {
        char& value = world.atoms[raw(atom)];
        for (auto rule = lineage.rules_begin(atom); !value && rule < lineage.rules_end(atom);
             ++rule) {
          if (!world.holds(lineage.body(rule))) continue;
          value = 1;
          grew = layer.size() > 1;
        }
      }
    }
  }
}

// Calls `visit(world, weight)` for each world of positive weight. What a group of several choices
// leaves over counts as nothing if it is below 1e-14: that is rounding.
template <typename Visit>
void for_each_world(const Lineage& lineage, Visit visit) {
  const auto layers = strata(lineage);
  World world{std::vector<char>(lineage.choice_count(), 0)};
  const auto decide = [&](const auto& self, std::uint32_t first, long double weight) -> void {
    if (first == lineage.choice_count()) {
      derive(lineage, layers, world);
      visit(static_cast<const World&>(world), weight);
      return;
    }
    const std::uint32_t end = first + lineage.group_size(ChoiceId{first});
    long double none = 1;
    for (std::uint32_t choice = first; choice < end; ++choice) {
      const double probability = lineage.probabilities[choice];
      none -= probability;
      world.choices[choice] = 1;
      if (probability > 0) self(self, end, weight * probability);
      world.choices[choice] = 0;
    }
    if (none > (end - first > 1 ? 1e-14 : 0)) self(self, end, weight * none);
  };
  decide(decide, 0, 1);
}

// The probability of each query given the evidence; nothing if the evidence is impossible.
inline std::optional<std::vector<double>> enumerate(const Problem& problem) {
  long double evidence = 0;
  std::vector<long double> joint(problem.queries.size(), 0);
  for_each_world(problem.lineage, [&](const World& world, long double weight) {
    if (!world.holds(problem.evidence)) return;
    evidence += weight;
    for (std::size_t i = 0; i < joint.size(); ++i) {
      if (world.holds(problem.queries[i])) joint[i] += weight;
    }
  });
  if (evidence == 0) return std::nullopt;
  std::vector<double> result;
  result.reserve(joint.size());
  for (const long double weight : joint) result.push_back(static_cast<double>(weight / evidence));
  return result;
}

}  // namespace oddslog::test
