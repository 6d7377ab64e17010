#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <vector>

#include "oddslog/basis.h"
#include "problem/lineage/lineage.h"

namespace oddslog {

// Asks for the probability of each query given all the evidence. No cycle of the lineage passes
// through a negative literal. The lineage may hold much that neither depends on.
struct Problem {
  Lineage lineage;
  std::vector<Literal> queries;
  std::vector<Literal> evidence;
};

// What is known of one query. As constructed: nothing.
struct Estimate {
  double probability = 0.5;  // Lies between the bounds.
  double lower = 0;          // The bounds are guaranteed, never statistical.
  double upper = 1;
  bool exact = false;
  Basis basis = Basis::kNone;  // Of `probability`, unless it is exact.
  // The confidence interval, if `worlds` were sampled.
  std::uint64_t worlds : 48 = 0;
  double sampled_low = 0;
  double sampled_high = 1;

  static Estimate exactly(double probability) {
    return {probability, probability, probability, true};
  }
};

// The evidence has probability zero. The caller, who knows the names, words the error.
struct ImpossibleEvidence : std::exception {
  // Positions in Problem::evidence that cannot hold together; as few as the thrower could find.
  std::vector<std::size_t> conflict;
};

}  // namespace oddslog
