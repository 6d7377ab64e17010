#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// Makes the formula of a query smaller, and true in fewer worlds. A diagram grows with the number
// of atoms and choices that several rules read. So only some stay shared, those through which the
// most probable proofs pass; any other is read only by the rule with its likeliest proof, and the
// heads of its other readers keep the formulas that they have without it. The likeliest proof of
// all is never lost, and nothing is taken from the evidence or from under a negation.
class Thinning {
 public:
  // Needs one query, and no cycle but under the evidence or a negation.
  Thinning(Problem problem, const Budget& budget);

  // How many must stay shared for nothing to be lost.
  [[nodiscard]] std::size_t shared_count() const { return shared_count_; }
  [[nodiscard]] Problem keep_shared(std::size_t count) const;

 private:
  Problem problem_;
  std::vector<std::uint32_t> needs_;  // By rule: the least `count` that keeps it.
  std::size_t shared_count_ = 0;
};

}  // namespace oddslog
