#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/grouped.h"

namespace oddslog::simplifier {

// The dominator tree of a graph (Lengauer and Tarjan 1979, the simple version).
class Dominators {
 public:
  Dominators(std::size_t nodes, std::span<const Arc> arcs, std::uint32_t root);

  // Whether `b` can be reached, and only through `a`.
  [[nodiscard]] bool dominates(std::uint32_t a, std::uint32_t b) const {
    return rank_[a] <= rank_[b] && rank_[b] < rank_[a] + size_[a];
  }
  // A node dominates the size() nodes from its own rank on. Both are 0 if it cannot be reached.
  [[nodiscard]] std::uint32_t rank(std::uint32_t node) const { return rank_[node]; }
  [[nodiscard]] std::uint32_t size(std::uint32_t node) const { return size_[node]; }

 private:
  std::vector<std::uint32_t> rank_;
  std::vector<std::uint32_t> size_;
};

}  // namespace oddslog::simplifier
