#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>

#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/specialise.h"
#include "oddslog/options.h"

namespace oddslog {

// Deals answers out to shares, by a hash of the text of one argument of each predicate. That
// argument is chosen from the rules and queries alone, so all shares agree on it.
class Sharing {
 public:
  // `queries` are all those of the question.
  Sharing(Share share, std::span<const Ask> queries, const Program& program,
          const TermStore& terms);

  [[nodiscard]] bool is_whole() const { return share_.count == 1; }
  // False if all the query's answers are in another share.
  [[nodiscard]] bool may_have(const Ask& query) const;
  [[nodiscard]] bool has(Signature predicate, std::span<const Term> arguments) const;

  // Makes the first `queries` targets ground little more than this share's answers, by pushing the
  // test of the argument down through copies of the rules. Needs the program before magic sets.
  // What it cannot keep from being derived, `has` tells apart.
  void restrict(Datalog& datalog, std::size_t queries) const;

 private:
  Share share_;
  const TermStore& terms_;
  std::unordered_map<Signature, std::uint32_t> arguments_;
};

}  // namespace oddslog
