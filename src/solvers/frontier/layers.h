#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/buffer.h"
#include "base/hash_map.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/arithmetic/semiring.h"
#include "solvers/frontier/partition.h"

namespace oddslog::frontier {

// An ordered decision diagram for a conjunction of literals of a network, built from the top down
// with a layer for each edge and a node for each partition of the frontier (Sekine, Imai and Tani
// 1995; Hardy, Lucet and Limnios 2007). In a planar graph blocks cannot cross, so a frontier of w
// nodes has fewer than 4^w partitions.
class Layers {
 public:
  Layers(std::span<const Crossing> sweep, std::size_t nodes, std::span<const Literal> conjunction);

  [[nodiscard]] bool is_complete() const { return states_.empty(); }
  // The nodes of the layer that `add_layer` would add.
  [[nodiscard]] std::size_t width() const { return states_.size(); }
  [[nodiscard]] std::size_t widest() const { return widest_; }
  [[nodiscard]] std::size_t size() const { return children_.size(); }
  // At most, while the next layer is added.
  [[nodiscard]] std::size_t bytes() const;
  void add_layer(const Budget& budget);

  // Of a complete diagram. It only adds and multiplies.
  template <Semiring S, typename Input>
  typename S::Value probability(S& semiring, Input input, const Budget& budget) const {
    using Value = typename S::Value;
    const auto weight = [&](Literal choice) { return input(literal_input(choice)); };
    std::vector<Value> below{Value{}, semiring.one()};
    std::vector<Value> here = below;
    for (std::size_t layer = first_.size() - 1; layer-- > 0;) {
      const std::optional<Literal> choice = sweep_[layer].choice;
      const Value absent = choice ? weight(~*choice) : Value{};
      const Value present = choice ? weight(*choice) : semiring.one();
      here.resize(kFirstInner);
      for (std::size_t node = first_[layer]; node < first_[layer + 1]; ++node) {
        budget.check();
        const Value without = semiring.multiply(absent, below[children_[node][0]]);
        here.push_back(
            semiring.add(without, semiring.multiply(present, below[children_[node][1]])));
      }
      here.swap(below);
    }
    Value result = below[root_];
    for (const Literal choice : loose_) result = semiring.multiply(result, weight(choice));
    return result;
  }

 private:
  // A child is one of two constants, or a node of the next layer.
  enum : std::uint32_t { kFails, kHolds, kFirstInner };

  [[nodiscard]] bool is_required(const Crossing& crossing, bool present) const;
  std::uint32_t child(Partition state, const Crossing& crossing);

  std::span<const Crossing> sweep_;
  std::vector<Partition::Label> marks_;  // By node.
  HashSet<std::uint32_t> required_;      // The codes of the conjunction's choices.
  std::vector<Literal> loose_;           // Those of them that no edge has.
  // Still to come: wanted nodes; all marked nodes and required edges; edges of the source.
  std::size_t wanted_to_come_ = 0;
  std::size_t conditions_to_come_ = 0;
  std::size_t sources_to_come_ = 0;
  std::uint32_t root_ = kFirstInner;
  Buffer<std::array<std::uint32_t, 2>> children_;  // Without and with the edge.
  std::vector<std::size_t> first_{0};              // By layer.
  std::size_t widest_ = 0;
  Buffer<Partition> states_;
  Buffer<Partition> next_states_;
  HashMap<Partition, std::uint32_t> numbers_;
};

}  // namespace oddslog::frontier
