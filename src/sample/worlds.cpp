#include "sample/worlds.h"

#include <algorithm>
#include <utility>

#include "sample/kernel.h"

namespace oddslog::sampling {
namespace {

// Steele, Lea and Flood's SplitMix64.
std::uint64_t split_mix(std::uint64_t& state) {
  std::uint64_t z = state += 0x9E3779B97F4A7C15ULL;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9ULL;
  z = (z ^ z >> 27) * 0x94D049BB133111EBULL;
  return z ^ z >> 31;
}

}  // namespace

WorldProgram::WorldProgram(const Lineage& lineage, std::span<const Literal> evidence,
                           const Budget& budget)
    : atoms(static_cast<std::uint32_t>(lineage.atom_count())),
      draws(plan_draws(lineage, evidence, budget)) {
  const AtomComponents components(lineage);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> wakes;
  for (std::uint32_t component = 0; component < components.count; ++component) {
    const std::size_t wakes_before = wakes.size();
    for (const AtomId head : components.members[component]) {
      budget.check();
      for (auto rule = lineage.rules_begin(head); rule < lineage.rules_end(head); ++rule) {
        const auto body = lineage.body(rule);
        const std::size_t known = wakes.size();
        for (const Literal literal : body) {
          if (!components.recursive(head, literal)) continue;
          wakes.emplace_back(raw(literal.atom()), recursive_rules.size());
        }
        auto& code = wakes.size() > known ? recursive_rules : entries;
        code.push_back(raw(head));
        code.push_back(static_cast<std::uint32_t>(body.size()));
        for (const Literal literal : body) {
          code.push_back(2 * slot(literal) + (literal.is_negative() ? 1 : 0));
        }
      }
    }
    if (wakes.size() > wakes_before) cycle_ends.push_back(entries.size());
  }
  cycle_ends.push_back(entries.size());
  dependents = Grouped<std::uint32_t>(atoms, [&](auto add) {
    for (const auto& [atom, position] : wakes) add(atom, position);
  });
}

Worlds::Worlds(const WorldProgram& program)
    : program_(&program),
      values_(program.atoms + program.draws.size()),
      queue_(program.atoms + 1),
      queued_(program.atoms) {}

void Worlds::draw(std::uint64_t seed, std::uint64_t batch, const Budget& budget) {
  std::uint64_t state = split_mix(seed) + batch;
  state = split_mix(state);
  RandomState random;
  for (Bits& part : random) {
    for (std::uint64_t& word : part.words) word = split_mix(state);
  }
  std::fill_n(values_.begin(), program_->atoms, Bits{});
  std::fill(queued_.begin(), queued_.end(), 0);
  fill_batch(*program_, random, {values_.data(), queue_.data(), queued_.data()}, budget);
}

}  // namespace oddslog::sampling
