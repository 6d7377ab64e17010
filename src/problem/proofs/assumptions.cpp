#include "problem/proofs/assumptions.h"

#include <algorithm>

#include "problem/lineage/remainder.h"
#include "problem/lineage/structure.h"

namespace oddslog {

Assumptions::Assumptions(const Lineage& lineage)
    : lineage_(lineage), held_(literal_codes(lineage), false), groups_(lineage.choice_count()) {}

double Assumptions::add(Literal literal) {
  if (has(literal)) return 1;
  if (has(~literal)) return 0;
  Group before;
  Group after;
  if (literal.is_choice()) {
    after = before = group_of(literal);
    const double probability = lineage_.probability(literal.choice());
    if (!literal.is_negative()) {
      after = {true, before.decided ? 0 : probability};
    } else if (!before.decided) {
      after.mass -= probability;
      if (after.mass <= kGroupRounding && !is_coin(lineage_, literal.choice())) after.mass = 0;
    }
    if (after.mass <= 0) return 0;
    group_of(literal) = after;
  }
  held_[literal.code()] = true;
  trail_.push_back({literal, before});
  return std::min(1.0, after.mass / before.mass);
}

void Assumptions::truncate(std::size_t size) {
  for (; trail_.size() > size; trail_.pop_back()) {
    const auto [literal, before] = trail_.back();
    held_[literal.code()] = false;
    if (literal.is_choice()) group_of(literal) = before;
  }
}

std::vector<Literal> Assumptions::leaves() const {
  std::vector<Literal> literals;
  for (const Entry& entry : trail_) {
    if (!is_subgoal(entry.literal)) literals.push_back(entry.literal);
  }
  std::sort(literals.begin(), literals.end());
  return literals;
}

}  // namespace oddslog
