#pragma once

#include <cstdint>
#include <span>

#include "base/budget.h"
#include "base/buffer.h"
#include "solvers/diagram/node_store.h"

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

struct RandomVariable {
  double if_true;  // The two weights add up to 1, and each has its own relative precision.
  double if_false;
  std::uint32_t group;  // The first variable of the choice that this one helps to encode.
};

// Weighted model counting. It visits only the nodes of the diagram, since the weights of a variable
// that a path skips add up to 1, and visits them once for all calls. It never subtracts, so a
// function and its negation both keep their relative precision.
class Counter {
 public:
  Counter(const NodeStore& nodes, const Buffer<RandomVariable>& variables)
      : nodes_(nodes), variables_(variables) {}

  Mass count(Node root, const Budget& budget);
  // Takes what NodeStore::collect returned.
  void renumber(std::span<const std::uint32_t> moved_to);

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

  const NodeStore& nodes_;
  const Buffer<RandomVariable>& variables_;
  Buffer<std::uint32_t> place_;  // In `counts_`, by index_of().
  Buffer<Counts> counts_{1, {Mass(0), Mass(1)}};
  Buffer<Node> pending_;
};

}  // namespace oddslog
