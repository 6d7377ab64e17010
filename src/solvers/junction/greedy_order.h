#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <span>
#include <vector>

#include "base/budget.h"
#include "solvers/junction/elimination_graph.h"

namespace oddslog::junction {

struct Order {
  std::vector<Variable> variables;  // Not all of them, if it was given up.
  double states = 0;                // Of all bags together.
  double work = 0;                  // The steps that it took to find, of a few nanoseconds each.
};

struct OrderLimits {
  double states;
  double table;  // The entries of one table.
};

// How to pick the next vertex.
struct Strategy {
  bool by_fill = true;                    // The fewest new edges; else the smallest bag.
  double noise = 0;                       // Scores are scaled by up to this much, at random.
  std::span<const Variable> prefix;       // To be eliminated first.
  std::span<const std::uint32_t> layers;  // By vertex, if not empty: low layers go first.
};

// Gives up when the limits are out of reach, or after `most_work` and an allowance for the size of
// the graph.
Order greedy_order(EliminationGraph graph, const Strategy& strategy, const OrderLimits& limits,
                   double most_work, std::mt19937_64& random, const Budget& budget);

}  // namespace oddslog::junction
