#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "problem/lineage/problem.h"

namespace oddslog {

// A literal whose observed value is not known until a circuit is evaluated.
struct Observable {
  Literal literal;
  bool is_always_seen = false;  // Else it may also go unobserved.
};

// A choice that is to weigh 1 if the observable is seen to have the value, and else 0.
struct Switch {
  std::uint32_t observable;
  bool value;
  bool is_read;  // It stands in for the observable in a body, which so needs a value.
};

struct Switched {
  Problem problem;               // Without queries. Its choices are the original's, then:
  std::vector<Switch> switches;  // In the order of their choices.
};

// A problem whose evidence holds in the same worlds as the original's and the observations that
// the switches select (Darwiche's indicators). A body reads what is always seen from a constant, or
// from a switch of its own. That cuts the problem into independent parts at the observed atoms.
Switched with_switches(const Problem& problem, std::span<const Observable> observables);

}  // namespace oddslog
