#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "base/budget.h"
#include "base/function_ref.h"
#include "problem/lineage/lineage.h"

namespace oddslog {

inline constexpr double kUnprovable = std::numeric_limits<double>::infinity();

// The cost of each atom's cheapest proof tree, by Knuth's generalisation of Dijkstra's algorithm.
// A tree pays `rule_cost` for each rule, and `leaf_cost` for each occurrence of a choice or a
// negated atom.
std::vector<double> tree_costs(const Lineage& lineage, double rule_cost,
                               FunctionRef<double(Literal)> leaf_cost, const Budget& budget);

}  // namespace oddslog
