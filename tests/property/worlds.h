#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "property/sketch.h"

namespace oddslog::sketch {

using WorldSet = std::uint64_t;                                // A bit for each of 64 worlds.
using Assignment = std::vector<std::pair<std::string, bool>>;  // To instances of queries.

struct Truth {
  double evidence = 0;                    // Its probability.
  std::map<std::string, double> answers;  // Every instance of a query, given the evidence.
  std::set<std::string> required;         // Those that must be listed even if they cannot hold.
  std::vector<std::vector<std::string>> open_queries;  // The instances of each with variables.

  std::vector<double> weights;                          // By world; 0 where the evidence fails.
  std::map<std::string, std::vector<WorldSet>> models;  // By answer: the worlds where it holds.

  [[nodiscard]] bool holds(const std::string& answer, std::size_t world) const {
    return (models.at(answer)[world / 64] >> world % 64 & 1) != 0;
  }
  // The probability of the assignment and the evidence together.
  [[nodiscard]] double joint(const Assignment& assignment) const;
  // The answers that are neither impossible nor certain.
  [[nodiscard]] std::vector<std::string> uncertain() const;
};

// The distribution semantics by its definition: every clause is grounded in all ways, and every
// world gets its well-founded model. Nothing if there are too many groundings or worlds.
std::optional<Truth> enumerate_worlds(const Sketch& sketch);

}  // namespace oddslog::sketch
