#pragma once

#include <cstdint>

#include "oddslog/methods.h"

namespace oddslog {

// The options that bear on grounding.
struct GroundingSettings {
  Magic magic = Magic::kOpt;
  JoinOrder join_order = JoinOrder::kCost;
  // Atoms that one predicate may gain by a recursion that computes new numbers or terms.
  std::uint64_t limit = UINT64_MAX;
};

}  // namespace oddslog
