#pragma once

#include <optional>
#include <vector>

#include "oddslog/error.h"

namespace oddslog {

// The best assignment that was found. Probabilities are natural logarithms.
struct Best {
  std::vector<bool> assignment;
  double score = 0;  // Of the assignment: exact if it equals `lower`, and else an estimate.
  double lower = 0;  // These two hold the optimum, with a guarantee.
  double upper = 0;
  bool is_proved = false;        // If so, the three numbers are equal.
  std::optional<Error> stopped;  // The limit or interrupt that ended the search.
};

}  // namespace oddslog
