#pragma once

#include <cstdint>
#include <string>

#include "oddslog/error.h"

namespace oddslog {

/// One probability as written: a fact's, a table row's, a rule's (shared by all its groundings) or
/// one alternative's of a disjunction.
struct Parameter {
  std::string text;  ///< The fact, or the clause's head, without the probability.
  Location where;
  std::uint32_t group = 0;  ///< Shared by the alternatives of one disjunction.
  double value = 0;
};

}  // namespace oddslog
