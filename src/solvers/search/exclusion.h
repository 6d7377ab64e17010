#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "problem/lineage/lineage.h"

namespace oddslog::search {

// Proves that no two rules of an atom hold in the same world: the exclusiveness condition of PRISM
// (Sato and Kameya 2001), which grammars and Markov models meet. It may fail to, but never errs.
//
// Two literals exclude each other if one negates the other, or if they are alternatives of one
// group, or if that is so of some literals in every two bodies that could make them true.
class Exclusion {
 public:
  explicit Exclusion(const Lineage& lineage);

  bool has_exclusive_rules(AtomId atom);
  // All that it has taken so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  [[nodiscard]] std::size_t bytes() const { return 3 * 16 * pairs_.bucket_count(); }

 private:
  enum class Verdict : std::uint8_t { kUnknown, kYes, kNo };

  [[nodiscard]] bool clash(Literal a, Literal b) const;
  bool bodies_exclude(std::span<const Literal> a, std::span<const Literal> b, unsigned depth);
  bool causes_exclude(Literal a, Literal b, unsigned depth);

  const Lineage& lineage_;
  std::vector<Verdict> verdicts_;  // By atom.
  HashMap<std::uint64_t, bool> pairs_;
  std::uint64_t steps_ = 0;
  std::uint64_t last_step_ = 0;  // Of the attempt at hand.
};

}  // namespace oddslog::search
