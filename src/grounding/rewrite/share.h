#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/specialise.h"
#include "oddslog/options.h"

namespace oddslog {

// Deals answers out to shares, by a hash of the text of one argument of each predicate. That
// argument is chosen from the rules and queries alone, so all shares agree on it.
class Sharing {
 public:
  // Takes all the queries of the question, and leaves those that may have answers in the share,
  // with their `shared` arguments set. Magic sets then ground little more than the share needs.
  Sharing(Share share, std::vector<Ask>& queries, const Program& program, const TermStore& terms);

  // Grounding may find answers of other shares too.
  [[nodiscard]] bool has(Signature predicate, std::span<const Term> arguments) const;

 private:
  Share share_;
  const TermStore& terms_;
  HashMap<Signature, std::uint32_t, std::hash<Signature>> arguments_;
};

// Holds if the value is one of the share's.
Subgoal share_test(const Pattern& value, const GroundingSettings& settings);
bool is_share_test(const Subgoal& subgoal);

}  // namespace oddslog
