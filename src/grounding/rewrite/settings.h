#pragma once

#include <cstdint>

#include "oddslog/methods.h"

namespace oddslog {

class Sharing;

// The options that bear on grounding.
struct GroundingSettings {
  Magic magic = Magic::kOpt;
  JoinOrder join_order = JoinOrder::kCost;
  // Atoms that one predicate may gain by a recursion that computes new numbers or terms.
  std::uint64_t limit = UINT64_MAX;
  // Proofs, and the rounds of the paper's operators, follow the rules as written.
  bool keeps_rules = true;
  const Sharing* sharing = nullptr;  // Null if all answers are wanted.

  // Whether rules may be replaced by others that give every world the same answers.
  [[nodiscard]] bool reshapes() const {
    return !keeps_rules && join_order == JoinOrder::kCost && magic != Magic::kOff;
  }
};

}  // namespace oddslog
