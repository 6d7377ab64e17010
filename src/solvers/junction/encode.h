#pragma once

#include <cstddef>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "problem/simplify/condensation.h"
#include "solvers/junction/factor_graph.h"

namespace oddslog::junction {

struct EncodeOptions {
  bool symbolic = false;  // Make no use of probabilities that are 0 or 1.
  // Give an atom with many rules a level, as if it were a cycle. Its rules can then be eliminated
  // in any order, whereas a chain fixes one; but the sum alternates.
  bool stars = false;
  std::size_t most_entries = 0;
};

struct Encoded {
  FactorGraph graph;
  bool has_long_chains = false;  // So that stars would make a difference.
};

// Linear in the problem, but for the tables of small local models. Throws TooCostly.
Encoded encode(const Problem& problem, const Condensation& condensation,
               const EncodeOptions& encoding, const Budget& budget);

}  // namespace oddslog::junction
