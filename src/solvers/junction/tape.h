#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "base/ids.h"

namespace oddslog::junction {

enum class Slot : std::uint32_t { kZero, kOne };

enum class Operation : std::uint32_t { kConstant, kInput, kAdd, kSubtract, kMultiply, kMagnitude };

// For a constant or an input, `left` is its number.
struct Gate {
  Operation operation;
  Slot left;
  Slot right;
};

// An arithmetic circuit, so that weights can be worked out later in any arithmetic. A gate's slot
// is its position, and it reads only earlier ones.
class Tape {
 public:
  Tape() {
    append({Operation::kConstant, Slot::kZero});
    append({Operation::kConstant, Slot::kOne});
  }

  Slot input(std::uint32_t number) { return append({Operation::kInput, Slot{number}}); }
  Slot add(Slot a, Slot b) {
    if (a == Slot::kZero || b == Slot::kZero) return a == Slot::kZero ? b : a;
    return append({Operation::kAdd, a, b});
  }
  Slot multiply(Slot a, Slot b) {
    if (a == Slot::kZero || b == Slot::kOne) return a;
    if (b == Slot::kZero || a == Slot::kOne) return b;
    return append({Operation::kMultiply, a, b});
  }
  Slot append(const Gate& gate) {
    gates_.push_back(gate);
    return make_id<Slot>(gates_.size() - 1);
  }
  void truncate(std::size_t size) { gates_.truncate(size); }

  [[nodiscard]] std::size_t size() const { return gates_.size(); }
  [[nodiscard]] std::span<const Gate> gates() const { return gates_; }

 private:
  Buffer<Gate> gates_;
};

// Fills in the values of the gates from `begin` to `end`. `input(number)` gives an input's.
template <typename Arithmetic, typename Input>
void run_gates(const Tape& tape, std::size_t begin, std::size_t end, Arithmetic& arithmetic,
               Input input, typename Arithmetic::Value* values) {
  const Gate* gates = tape.gates().data();
  for (std::size_t slot = begin; slot < end; ++slot) {
    const auto left = raw(gates[slot].left);
    const auto right = raw(gates[slot].right);
    switch (gates[slot].operation) {
      case Operation::kConstant:
        values[slot] = left == 0 ? typename Arithmetic::Value{} : arithmetic.one();
        break;
      case Operation::kInput:
        values[slot] = input(left);
        break;
      case Operation::kAdd:
        values[slot] = arithmetic.add(values[left], values[right]);
        break;
      case Operation::kSubtract:
        values[slot] = arithmetic.subtract(values[left], values[right]);
        break;
      case Operation::kMultiply:
        values[slot] = arithmetic.multiply(values[left], values[right]);
        break;
      case Operation::kMagnitude:
        values[slot] = arithmetic.magnitude(values[left]);
        break;
    }
  }
}

}  // namespace oddslog::junction
