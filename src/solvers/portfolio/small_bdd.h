#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace oddslog {

// Ordered BDDs for one small cone at a time: no garbage collection, a cap on the work, and tables
// that are emptied in constant time. It recurses once for each level.
class SmallBdd {
 public:
  using Id = std::uint32_t;
  static constexpr Id kFalse = 0;
  static constexpr Id kTrue = 1;

  // Children have lower ids and higher levels than their parents.
  struct Node {
    std::uint32_t level;
    Id low;
    Id high;
  };

  void reset(std::size_t max_steps);
  // Once the steps are spent, results mean nothing.
  [[nodiscard]] bool is_spent() const { return steps_left_ == 0; }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }

  Id make(std::uint32_t level, Id low, Id high);
  Id conjoin(Id a, Id b) { return apply(kAnd, a, b); }
  Id disjoin(Id a, Id b) { return apply(kOr, a, b); }
  Id negate(Id a) { return apply(kXor, a, kTrue); }

 private:
  enum Operation : std::uint32_t { kAnd, kOr, kXor };
  // An entry counts only if its epoch is the present one.
  struct Unique {
    std::uint32_t epoch;
    Id node;
  };
  struct Computed {
    std::uint32_t epoch_and_operation;
    Id a;
    Id b;
    Id result;
  };

  Id apply(Operation operation, Id a, Id b);
  bool take_step();

  std::vector<Node> nodes_;
  std::vector<Unique> unique_;
  std::vector<Computed> computed_;
  unsigned shift_ = 0;  // Takes a hash to the part of `unique_` in use.
  std::uint32_t epoch_ = 0;
  std::size_t steps_left_ = 0;
};

}  // namespace oddslog
