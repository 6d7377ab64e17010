#pragma once

#include <optional>

#include "base/budget.h"
#include "base/function_ref.h"
#include "solvers/junction/factor_graph.h"
#include "solvers/junction/greedy_order.h"

namespace oddslog::junction {

// An elimination order within the limits, if one is found. The search takes about `effort` steps
// for each state of the best order so far, and starts no new attempt once `is_late`.
std::optional<Order> find_order(const FactorGraph& factors, const OrderLimits& limits,
                                double effort, FunctionRef<bool()> is_late, const Budget& budget);

}  // namespace oddslog::junction
