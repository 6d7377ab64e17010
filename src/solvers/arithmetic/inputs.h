#pragma once

#include <cstdint>
#include <span>

#include "problem/lineage/lineage.h"
#include "problem/lineage/remainder.h"

// The numbers that a solver's sums are made of.
namespace oddslog {

// A choice's probability, and that of no choice in the group that it leads.
constexpr std::uint32_t probability_input(ChoiceId choice) { return 2 * raw(choice); }
constexpr std::uint32_t remainder_input(ChoiceId leader) { return 2 * raw(leader) + 1; }
// Of a choice that is alone in its group, or its negation.
constexpr std::uint32_t literal_input(Literal coin) {
  return coin.is_negative() ? remainder_input(coin.choice()) : probability_input(coin.choice());
}

// The chance that no choice of a group is true. Its complement is as precise as Number allows,
// which an alternating sum relies on.
template <typename Number>
Number remainder_as(std::span<const double> group) {
  const double remainder = group_remainder(group);
  if (remainder < 0.5) return Number(remainder > 0 ? remainder : 0.0);
  Number taken{};
  for (const double probability : group) taken = taken + Number(probability);
  return Number(1.0) - taken;
}

template <typename Number>
Number input_weight(const Lineage& lineage, std::uint32_t input) {
  const ChoiceId choice{input / 2};
  const double& probability = lineage.probabilities[raw(choice)];
  if (input == probability_input(choice)) return Number(probability);
  if (lineage.leaders.empty()) return Number(1.0) - Number(probability);
  return remainder_as<Number>({&probability, lineage.group_size(choice)});
}

}  // namespace oddslog
