#pragma once

#include <cfenv>
#include <cstddef>
#include <utility>

#include "base/budget.h"
#include "base/buffer.h"
#include "solvers/arithmetic/tape.h"

namespace oddslog::circuit {

// The values of a tape's gates, and then, by reverse accumulation, the derivatives by them.
template <typename Number>
class Passes {
 public:
  Passes(const Tape& tape, const Budget& budget) : tape_(tape), budget_(budget) {}

  template <typename Input>
  void forward(Input input) {
    if (values_.empty()) values_.extend(tape_.size());
    Arithmetic<Number> arithmetic;
    std::feclearexcept(FE_UNDERFLOW);
    run_tape(tape_, arithmetic, input, values_.data(), [&] { budget_.check(); });
    underflowed_ = std::fetestexcept(FE_UNDERFLOW) != 0;
  }
  const Number& operator[](Slot slot) const { return values_[raw(slot)]; }
  [[nodiscard]] bool underflowed() const { return underflowed_; }

  // The derivative of the objective by an output; zero until set. `backward` resets them.
  Number& adjoint(Slot slot) {
    if (adjoints_.empty()) adjoints_.resize(tape_.size(), Number{});
    return adjoints_[raw(slot)];
  }

  // Calls `credit(input, derivative)` for each input.
  template <typename Credit>
  void backward(Credit credit) {
    Number* const adjoints = &adjoint(Slot::kZero);
    const Number* const values = values_.data();
    const Gate* const gates = tape_.gates().data();
    for (std::size_t slot = tape_.size(); slot-- > 0;) {
      if (slot % kBetweenChecks == 0) budget_.check();
      const Number own = std::exchange(adjoints[slot], Number{});
      const auto left = raw(gates[slot].left);
      const auto right = raw(gates[slot].right);
      switch (gates[slot].operation) {
        case Operation::kAdd:
          adjoints[left] = adjoints[left] + own;
          adjoints[right] = adjoints[right] + own;
          break;
        case Operation::kSubtract:
          adjoints[left] = adjoints[left] + own;
          adjoints[right] = adjoints[right] - own;
          break;
        case Operation::kMultiply:
          adjoints[left] = adjoints[left] + own * values[right];
          adjoints[right] = adjoints[right] + own * values[left];
          break;
        case Operation::kInput:
          credit(left, own);
          break;
        default:  // No answer depends on a magnitude.
          break;
      }
    }
  }

 private:
  static constexpr std::size_t kBetweenChecks = 4096;

  const Tape& tape_;
  const Budget& budget_;
  Buffer<Number> values_;
  Buffer<Number> adjoints_;
  bool underflowed_ = false;
};

}  // namespace oddslog::circuit
