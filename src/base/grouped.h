#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace oddslog {

// Values grouped by a small key, each group in the order given. Built in linear time.
template <typename Value>
class Grouped {
 public:
  Grouped() = default;
  // `each(add)` calls `add(key, value)` for every value, and is run twice.
  template <typename Each>
  Grouped(std::size_t keys, Each each) : first_(keys + 2, 0) {
    each([&](std::size_t key, Value) { ++first_[key + 2]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    values_.resize(first_.back());
    each([&](std::size_t key, Value value) { values_[first_[key + 1]++] = value; });
    first_.pop_back();
  }

  // The number of keys.
  [[nodiscard]] std::size_t size() const { return first_.size() - 1; }
  std::span<const Value> operator[](std::size_t key) const {
    return {values_.data() + first_[key], values_.data() + first_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> first_{0};
  std::vector<Value> values_;
};

// Lists each i under `keys[i]`.
template <typename Value = std::uint32_t>
Grouped<Value> group_by(std::size_t key_count, std::span<const std::uint32_t> keys) {
  return {key_count, [&](auto add) {
            for (std::uint32_t i = 0; i < keys.size(); ++i) add(keys[i], Value{i});
          }};
}

struct Arc {
  std::uint32_t from;
  std::uint32_t to;

  auto operator<=>(const Arc&) const = default;
};

// The targets of each node's arcs.
using Adjacency = Grouped<std::uint32_t>;

inline Adjacency adjacency(std::size_t nodes, std::span<const Arc> arcs) {
  return {nodes, [&](auto add) {
            for (const Arc& arc : arcs) add(arc.from, arc.to);
          }};
}

}  // namespace oddslog
