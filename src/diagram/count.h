#pragma once

#include <cstdint>

#include "base/buffer.h"
#include "diagram/diagrams.h"

namespace oddslog {

// A probability that does not underflow: a double, and a count of factors 2^-256.
class Mass {
 public:
  Mass() = default;
  explicit Mass(double value) : Mass(value, 0) {}

  friend Mass operator*(Mass one, Mass other) {
    return {one.mantissa_ * other.mantissa_, one.shifts_ + other.shifts_};
  }
  friend Mass operator+(Mass one, Mass other);

  // This mass as a share of `whole`, which is not zero. At most 1.
  [[nodiscard]] double share_of(Mass whole) const;

 private:
  Mass(double mantissa, std::int64_t shifts);

  double mantissa_ = 0;  // 0, or from 2^-256 to about 1.
  std::int64_t shifts_ = 0;
};

// Weighted model counting. It visits only the nodes of the diagram, since the weights of a variable
// that a path skips add up to 1, and visits them once for all calls between two collections. It
// never subtracts, so a function and its negation both keep their relative precision.
class Counter {
 public:
  explicit Counter(const Diagrams& diagrams) : diagrams_(diagrams) {}

  Mass count(Node root);
  double probability(Node root) { return count(root).share_of(count(root) + count(~root)); }

 private:
  struct Counts {
    Mass of_node;
    Mass of_negation;
  };

  [[nodiscard]] bool is_known(Node node) const {
    return is_constant(node) || place_[index_of(node)] != 0;
  }
  [[nodiscard]] Mass known(Node node) const {
    const Counts& counts = counts_[place_[index_of(node)]];
    return is_negated(node) ? counts.of_negation : counts.of_node;
  }
  void settle(Node node);

  const Diagrams& diagrams_;
  std::uint32_t collections_ = 0;
  Buffer<std::uint32_t> place_;  // In `counts_`, by index_of().
  Buffer<Counts> counts_{1, {Mass(0), Mass(1)}};
  Buffer<Node> pending_;
};

}  // namespace oddslog
