#pragma once

#include <span>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "problem/lineage/structure.h"
#include "solvers/bounds/interval.h"
#include "solvers/bounds/monotonicity.h"

namespace oddslog::bounding {

// A lineage with rough bounds on all its atoms, from a few passes over its rules. The lineage must
// outlive it.
class Sweep {
 public:
  Sweep(const Lineage& swept, const Budget& budget);

  [[nodiscard]] Interval bounds(Literal literal) const;
  [[nodiscard]] Interval bounds(std::span<const Literal> conjunction) const;
  // The probability if all literals were independent: no bound, but a guide.
  [[nodiscard]] double guess(Literal literal) const;
  [[nodiscard]] double guess(std::span<const Literal> conjunction) const;

  const Lineage& lineage;
  const AtomComponents components;
  const Monotonicity monotonicity;

 private:
  // A rule fires if its fresh choices hold and, independently, the rest of its body.
  struct Offer {
    double rest;
    double fresh;
  };

  void descend(std::span<const AtomId> atoms, const Budget& budget);
  [[nodiscard]] double upper_of(AtomId atom) const;
  void ascend(std::span<const AtomId> atoms, const Budget& budget);
  [[nodiscard]] Offer offer_of(AtomId head, std::uint32_t rule) const;
  void settle(AtomId atom);

  std::vector<Interval> bounds_;
  std::vector<float> guesses_;
  // For the lower bounds.
  Grouped<std::pair<AtomId, std::uint32_t>> recursive_uses_;  // Heads and rules, by body atom.
  std::vector<bool> settled_;
  std::vector<std::pair<float, float>> prospects_;  // Offered so far; chance that no offer holds.
  std::vector<Offer> offers_;
};

}  // namespace oddslog::bounding
