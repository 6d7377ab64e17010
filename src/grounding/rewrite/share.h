#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.h"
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

  [[nodiscard]] std::uint32_t count() const { return share_.count; }
  // Grounding may find answers of other shares too.
  [[nodiscard]] bool has(Signature predicate, std::span<const Term> arguments) const;
  // For any number of threads.
  [[nodiscard]] bool has(Term value) const {
    if (raw(value) >= verdicts_.size()) return decide(value);
    const Verdict known = std::atomic_ref(verdicts_[raw(value)]).load(std::memory_order_relaxed);
    return known == kUnknown ? decide(value) : known == kOwn;
  }
  [[nodiscard]] Subgoal test(const Pattern& value) const;

 private:
  enum Verdict : std::uint8_t { kUnknown, kOwn, kForeign };

  [[nodiscard]] bool decide(Term value) const;

  Share share_;
  const TermStore& terms_;
  HashMap<Signature, std::uint32_t> arguments_;
  // By stored term. Each share tests every row of a table that it scans, and a text costs more to
  // fetch from the file than the row does.
  mutable Buffer<Verdict> verdicts_;
};

}  // namespace oddslog
