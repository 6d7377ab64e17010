#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <span>
#include <utility>

#include "base/buffer.h"
#include "base/ids.h"
#include "solvers/arithmetic/semiring.h"

namespace oddslog {

enum class Slot : std::uint32_t { kZero, kOne };

enum class Operation : std::uint32_t { kConstant, kInput, kAdd, kSubtract, kMultiply, kMagnitude };

// For a constant or an input, `left` is its number.
struct Gate {
  Operation operation;
  Slot left;
  Slot right;

  bool operator==(const Gate&) const = default;
};

// An arithmetic circuit. A gate's slot is its position, and it reads only earlier ones. As a Ring
// it records its operations, so that they can be done later, in any semiring and on any inputs.
class Tape {
 public:
  using Value = Slot;

  Tape() {
    append({Operation::kConstant, Slot::kZero});
    append({Operation::kConstant, Slot::kOne});
  }

  static Slot one() { return Slot::kOne; }
  Slot input(std::uint32_t number) { return append({Operation::kInput, Slot{number}}); }
  Slot add(Slot a, Slot b) {
    if (a > b) std::swap(a, b);
    return a == Slot::kZero ? b : share(Operation::kAdd, a, b);
  }
  Slot subtract(Slot a, Slot b) {
    if (a == b) return Slot::kZero;
    return b == Slot::kZero ? a : share(Operation::kSubtract, a, b);
  }
  Slot multiply(Slot a, Slot b) {
    if (a > b) std::swap(a, b);
    if (a <= Slot::kOne) return a == Slot::kZero ? a : b;
    return share(Operation::kMultiply, a, b);
  }
  Slot magnitude(Slot a) { return a <= Slot::kOne ? a : share(Operation::kMagnitude, a, a); }

  Slot append(const Gate& gate) {
    gates_.push_back(gate);
    return make_id<Slot>(gates_.size() - 1);
  }
  void truncate(std::size_t size) { gates_.truncate(size); }
  // Frees what only recording needs.
  void trim() {
    if (2 * gates_.capacity() > 3 * size()) gates_ = Buffer<Gate>(gates_);
    recent_ = {};
    crowded_ = 0;
  }

  [[nodiscard]] std::size_t size() const { return gates_.size(); }
  [[nodiscard]] std::span<const Gate> gates() const { return gates_; }
  std::span<Gate> gates() { return gates_; }

 private:
  static constexpr std::size_t kMostRecent = std::size_t{1} << 14;  // Stays in the cache.

  // The tag spares most looks at a gate far back, which would miss the cache.
  struct Recent {
    std::uint32_t tag;
    Slot slot;
  };

  // Reuses an equal gate if one is remembered: tables repeat their entries a lot, the more so where
  // choices share a parameter.
  Slot share(Operation operation, Slot left, Slot right) {
    if (size() >= crowded_) grow_recent();
    const Gate gate{operation, left, right};
    const auto hash = mix_hash(raw(operation), std::uint64_t{raw(left)} << 32 | raw(right));
    const auto tag = static_cast<std::uint32_t>(hash >> 18);
    Recent& recent = recent_.data()[hash >> shift_];
    if (recent.tag != tag || raw(recent.slot) >= size() || gates_[raw(recent.slot)] != gate) {
      recent = {tag, append(gate)};
    }
    return recent.slot;
  }

  [[gnu::noinline]] void grow_recent() {
    recent_.resize(std::bit_ceil(std::min(4 * size(), kMostRecent)), {});
    shift_ = std::countl_zero(recent_.size() - 1);
    crowded_ = recent_.size() < kMostRecent ? recent_.size() : SIZE_MAX;
  }

  Buffer<Gate> gates_;
  Buffer<Recent> recent_;    // By the top bits of a hash.
  int shift_ = 0;            // That leaves those bits.
  std::size_t crowded_ = 0;  // The size at which `recent_` grows.
};

// Fills in the values of the gates from `begin` to `end`. `input(number)` gives an input's.
template <Semiring S, typename Input>
void run_gates(const Tape& tape, std::size_t begin, std::size_t end, S& semiring, Input input,
               typename S::Value* values) {
  const Gate* gates = tape.gates().data();
  for (std::size_t slot = begin; slot < end; ++slot) {
    const auto left = raw(gates[slot].left);
    const auto right = raw(gates[slot].right);
    switch (gates[slot].operation) {
      case Operation::kConstant:
        values[slot] = left == 0 ? typename S::Value{} : semiring.one();
        break;
      case Operation::kInput:
        values[slot] = input(left);
        break;
      case Operation::kAdd:
        values[slot] = semiring.add(values[left], values[right]);
        break;
      case Operation::kMultiply:
        values[slot] = semiring.multiply(values[left], values[right]);
        break;
      case Operation::kSubtract:
        assert(Ring<S> && "this tape needs a ring");
        if constexpr (Ring<S>) values[slot] = semiring.subtract(values[left], values[right]);
        break;
      case Operation::kMagnitude:
        if constexpr (Ring<S>) values[slot] = semiring.magnitude(values[left]);
        break;
    }
  }
}

// The same for all gates, with a call of `check`, which may throw, between every few thousand.
template <Semiring S, typename Input, typename Check>
void run_tape(const Tape& tape, S& semiring, Input input, typename S::Value* values, Check check) {
  constexpr std::size_t kBetweenChecks = 4096;
  for (std::size_t begin = 0; begin < tape.size(); begin += kBetweenChecks) {
    check();
    run_gates(tape, begin, std::min(tape.size(), begin + kBetweenChecks), semiring, input, values);
  }
}

}  // namespace oddslog
