#pragma once

#include <cmath>
#include <cstdint>
#include <span>

#include "problem/lineage/remainder.h"
#include "solvers/junction/factor_graph.h"

namespace oddslog::junction {

// The operations of tapes and schedules, done at once on numbers. Value{} is zero. Another
// arithmetic with these members may record them instead.
template <typename Number>
struct Arithmetic {
  using Value = Number;

  static Value one() { return Value(1.0); }
  static Value add(const Value& a, const Value& b) { return a + b; }
  static Value subtract(const Value& a, const Value& b) { return a - b; }
  static Value multiply(const Value& a, const Value& b) { return a * b; }
  static Value magnitude(const Value& a) {
    using std::abs;
    return abs(a);
  }
};

// The chance that no choice of a group is true. Its complement is as precise as Number allows,
// which the alternating sum relies on.
template <typename Number>
Number remainder_as(std::span<const double> group) {
  const double remainder = group_remainder(group);
  if (remainder < 0.5) return Number(remainder > 0 ? remainder : 0.0);
  Number taken{};
  for (const double probability : group) taken = taken + Number(probability);
  return Number(1.0) - taken;
}

// The value of a probability_input or a remainder_input.
template <typename Number>
Number input_weight(const Lineage& lineage, std::uint32_t input) {
  const ChoiceId choice{input / 2};
  if (input == probability_input(choice)) return Number(lineage.probability(choice));
  return remainder_as<Number>({&lineage.probabilities[raw(choice)], lineage.group_size(choice)});
}

}  // namespace oddslog::junction
