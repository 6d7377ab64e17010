#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "solvers/junction/tape.h"

namespace oddslog::circuit {

using junction::Gate;
using junction::Operation;
using junction::Slot;
using junction::Tape;

// An arithmetic that writes its operations on a tape. It reuses a gate that it remembers: tables
// repeat their entries a lot, the more so where choices share a parameter.
class Recorder {
 public:
  using Value = Slot;

  static Slot one() { return Slot::kOne; }
  Slot add(Slot a, Slot b) {
    if (a > b) std::swap(a, b);
    return a == Slot::kZero ? b : gate(Operation::kAdd, a, b);
  }
  Slot subtract(Slot a, Slot b) {
    if (a == b) return Slot::kZero;
    return b == Slot::kZero ? a : gate(Operation::kSubtract, a, b);
  }
  Slot multiply(Slot a, Slot b) {
    if (a > b) std::swap(a, b);
    if (a <= Slot::kOne) return a == Slot::kZero ? a : b;
    return gate(Operation::kMultiply, a, b);
  }
  Slot magnitude(Slot a) { return a <= Slot::kOne ? a : gate(Operation::kMagnitude, a, a); }

  Slot input(std::uint32_t number) { return tape_.input(number); }

  [[nodiscard]] std::size_t size() const { return tape_.size(); }
  void truncate(std::size_t size) {
    if (size < tape_.size()) std::ranges::fill(remembered_, Remembered{});
    tape_.truncate(size);
  }
  Tape take() { return std::move(tape_); }

 private:
  static constexpr std::size_t kMostRemembered = std::size_t{1} << 14;  // Stays in the cache.
  struct Remembered {
    Gate gate;
    Slot slot;
  };

  Slot gate(Operation operation, Slot left, Slot right) {
    if (remembered_.size() < std::min(tape_.size(), kMostRemembered)) {
      remembered_.assign(4 * remembered_.size(), {});
    }
    const std::uint64_t hash = mix_hash(mix_hash(raw(operation), raw(left)), raw(right));
    auto& [known, slot] = remembered_[hash >> std::countl_zero(remembered_.size() - 1)];
    if (known.operation == operation && known.left == left && known.right == right) return slot;
    known = {operation, left, right};
    return slot = tape_.append({operation, left, right});
  }

  Tape tape_;
  std::vector<Remembered> remembered_ = std::vector<Remembered>(256);
};

}  // namespace oddslog::circuit
