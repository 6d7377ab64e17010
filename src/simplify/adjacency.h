#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace oddslog {

struct Arc {
  std::uint32_t from;
  std::uint32_t to;
};

// The targets of each node's arcs, in the order given. Built in linear time.
class Adjacency {
 public:
  Adjacency() = default;
  Adjacency(std::size_t nodes, std::span<const Arc> arcs)
      : first_(nodes + 1, 0), targets_(arcs.size()) {
    for (const Arc& arc : arcs) ++first_[arc.from];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (std::size_t i = arcs.size(); i-- > 0;) targets_[--first_[arcs[i].from]] = arcs[i].to;
  }
  // Lists each i under `keys[i]`.
  static Adjacency grouping(std::size_t key_count, std::span<const std::uint32_t> keys) {
    std::vector<Arc> arcs(keys.size());
    for (std::uint32_t i = 0; i < keys.size(); ++i) arcs[i] = {keys[i], i};
    return {key_count, arcs};
  }

  [[nodiscard]] std::size_t size() const { return first_.size() - 1; }
  std::span<const std::uint32_t> operator[](std::size_t node) const {
    return {targets_.data() + first_[node], targets_.data() + first_[node + 1]};
  }

 private:
  std::vector<std::uint32_t> first_{0};
  std::vector<std::uint32_t> targets_;
};

}  // namespace oddslog
