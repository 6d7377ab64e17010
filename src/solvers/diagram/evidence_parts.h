#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "problem/lineage/problem.h"

namespace oddslog {

// The evidence, split into independent parts. A query needs only those whose choices it shares.
class EvidenceParts {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Observations {
    std::vector<Literal> literals;
    std::size_t cone_size = 0;  // In literals.
  };

  explicit EvidenceParts(const Problem& problem);

  [[nodiscard]] bool empty() const { return parts_.empty(); }
  // The part that depends on the group, or kNone. Needs some evidence.
  [[nodiscard]] std::uint32_t part_of(ChoiceId leader) const { return part_of_[raw(leader)]; }
  const Observations& operator[](std::uint32_t part) const { return parts_[part]; }

 private:
  std::vector<Observations> parts_;
  Buffer<std::uint32_t> part_of_;
};

}  // namespace oddslog
