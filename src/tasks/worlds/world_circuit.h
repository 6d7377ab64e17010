#pragma once

#include <optional>
#include <random>
#include <utility>

#include "base/buffer.h"
#include "solvers/arithmetic/tape.h"
#include "solvers/arithmetic/wide_float.h"
#include "tasks/worlds/world.h"

namespace oddslog {

// The probability of a problem's evidence as a sum that never subtracts. Each of its terms is then
// a set of worlds that satisfy the evidence, and one is found by walking down from the result
// (Darwiche 2009, section 12.3). A group that the walk does not meet is free.
class WorldCircuit {
 public:
  // From the first exact solver that has such a sum; nothing if none has within the effort. The
  // problem must outlive the circuit.
  static std::optional<WorldCircuit> compile(const Problem& problem, double effort,
                                             const Budget& budget);

  // Both throw ImpossibleEvidence.
  [[nodiscard]] World likeliest(const Budget& budget) const;
  World draw(std::mt19937_64& random, const Budget& budget);

 private:
  WorldCircuit(const Lineage& lineage, Tape tape, Slot root);

  // The group and the outcome that an input of the tape stands for.
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> outcome_of(std::uint32_t input) const;
  template <typename TakesLeft>
  void walk(World& world, TakesLeft takes_left) const;

  Outcomes outcomes_;
  Tape tape_;
  Slot root_;
  Buffer<Wide> sums_;  // By gate, from the first draw on.
};

}  // namespace oddslog
