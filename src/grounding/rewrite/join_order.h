#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/function_ref.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/variable_set.h"

namespace oddslog {

// A body to put in order, for passing bindings sideways or for running it.
struct JoinQuestion {
  enum class Preference : std::uint8_t {
    kCheapest,
    kWritten,
    kConnected,  // The written order, but cross products last.
  };

  std::span<const Subgoal> body;
  std::uint32_t variable_count;
  // Estimates for the atom at a position of the body. `distinct` is 0 if it is unknown.
  FunctionRef<double(std::size_t)> rows;
  FunctionRef<double(std::size_t, std::uint32_t column)> distinct;
  // Whether the subgoal at a position must come after all those before it.
  FunctionRef<bool(std::size_t)> waits;
  VariableSet bound;
  std::optional<std::size_t> first;
  Preference preference = Preference::kCheapest;
};

struct Ordering {
  std::vector<std::uint32_t> order;  // Positions in the body.
  // Estimated solutions of the first i subgoals, for one binding of `bound`. One more than `order`.
  std::vector<double> solutions;
  std::vector<double> domains;  // Estimated values of each variable; 0 if unknown.
};

// Greedy by estimated fan-out, from the best first atom. Computations run as early as they may.
Ordering order_join(const JoinQuestion& question);

}  // namespace oddslog
