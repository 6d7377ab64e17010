#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/context.h"

namespace oddslog {

// The value of a variable that has none yet.
inline constexpr std::uint32_t kFree = UINT32_MAX;

// A function of a few of the variables.
struct Summand {
  std::vector<std::uint32_t> scope;
  double seconds = 0;  // Predicted, for one of many rows.
  // Each row has a value for each variable of the scope. A result is minus infinity if the row is
  // not allowed, and an upper bound on all completions if some values are kFree. Called from any
  // thread.
  std::function<void(std::span<const std::uint32_t> rows, std::span<double> results)> evaluate;
};

// A sum to maximise, over variables that each take a value below their size.
struct Objective {
  std::vector<std::uint32_t> sizes;
  std::vector<Summand> summands;
};

// A Summand::seconds for a circuit.
inline double seconds_of_gates(std::size_t gates) { return 5e-10 * static_cast<double>(gates); }

struct Maximum {
  std::vector<std::uint32_t> values;
  double value = 0;              // Minus infinity if no allowed values were found.
  double upper = 0;              // Equal to it just if it is proved.
  std::optional<Error> stopped;  // The limit or interrupt that ended the search.
};

// Local search, and then branch and bound with mini-bucket heuristics (Kask and Dechter 2001). That
// never backtracks if the summands are cheap to tabulate and their graph is narrow. A value is 0
// unless another is better.
Maximum maximise(const Objective& objective, double effort, const Context& context);

}  // namespace oddslog
