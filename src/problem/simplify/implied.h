#pragma once

#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"

namespace oddslog {

// What must hold of the choices in every world that satisfies the evidence.
struct Implied {
  std::vector<Literal> units;
  // At least one literal of each holds. Their choices are alone in their groups, and occur once
  // in all the units and clauses. Each clause has a positive probability.
  std::vector<std::vector<Literal>> clauses;
};

// Sound, not complete. Takes linear time.
Implied implied_by(const Lineage& lineage, std::span<const Literal> evidence, const Budget& budget);

}  // namespace oddslog
