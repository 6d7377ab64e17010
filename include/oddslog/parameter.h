#pragma once

#include <cstdint>
#include <string>

#include "oddslog/error.h"

namespace oddslog {

/// A number in the input that weights a fact, a row, a rule or an alternative of a disjunction.
/// All groundings of a rule use the same one, unless the rule computes it.
struct Parameter {
  std::string text;  ///< The fact, or the clause's head, without the probability.
  Location where;
  std::uint32_t group = 0;  ///< Shared by the alternatives of one disjunction.
  double value = 0;
};

}  // namespace oddslog
