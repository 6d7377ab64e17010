#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "property/sketch.h"

namespace oddslog::sketch {

struct Truth {
  double evidence = 0;                    // Its probability.
  std::map<std::string, double> answers;  // Every instance of a query, given the evidence.
  std::set<std::string> required;         // Those that must be listed even if they cannot hold.
};

// The distribution semantics by its definition: every clause is grounded in all ways, and every
// world gets its well-founded model. Nothing if there are too many worlds.
std::optional<Truth> enumerate_worlds(const Sketch& sketch);

}  // namespace oddslog::sketch
