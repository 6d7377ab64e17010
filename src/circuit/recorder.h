#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "junction/tape.h"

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

  Tape tape;

 private:
  static constexpr std::size_t kMostRemembered = std::size_t{1} << 18;

  Slot gate(Operation operation, Slot left, Slot right) {
    if (remembered_.size() < std::min(2 * tape.size(), kMostRemembered)) {
      remembered_.assign(4 * remembered_.size(), Slot::kZero);
    }
    const std::uint64_t hash = mix_hash(mix_hash(raw(operation), raw(left)), raw(right));
    Slot& slot = remembered_[hash >> std::countl_zero(remembered_.size() - 1)];
    // The tape may have been cut back since.
    if (raw(slot) < tape.size()) {
      const Gate& known = tape.gates()[raw(slot)];
      if (known.operation == operation && known.left == left && known.right == right) return slot;
    }
    return slot = tape.append({operation, left, right});
  }

  std::vector<Slot> remembered_ = std::vector<Slot>(1024);
};

}  // namespace oddslog::circuit
