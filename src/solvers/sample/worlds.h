#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "problem/lineage/structure.h"
#include "solvers/sample/bits.h"
#include "solvers/sample/draws.h"
#include "solvers/sample/kernel.h"
#include "solvers/sample/random.h"

namespace oddslog::sampling {

// A lineage laid out for evaluation. Atoms, then choices, have a slot each.
struct WorldProgram {
  // The draws make the evidence likelier; they do not ensure it.
  WorldProgram(const Lineage& lineage, std::span<const Literal> evidence, const Budget& budget);

  [[nodiscard]] std::uint32_t slot(Literal literal) const {
    return literal.is_choice() ? choice_slots[raw(literal.choice())] : raw(literal.atom());
  }
  // What one Worlds takes.
  [[nodiscard]] std::size_t batch_bytes() const {
    return (atoms + draws.size()) * sizeof(Bits) + atoms * (2 * sizeof(std::uint32_t) + 1);
  }
  // Predicted, to make so many draws and derive the atoms of one batch.
  [[nodiscard]] double seconds(std::size_t drawn) const;

  std::uint32_t atoms;
  std::vector<ChoiceDraw> draws;
  std::vector<std::uint32_t> choice_slots;  // In order of use, so that evaluation streams them.
  // A rule is its head, the length of its body, and for each literal 2 * slot + negated.
  // `entries` has the rules without recursive literals, dependencies first. After the entries of a
  // cyclic component, which end at one of `cycle_ends`, its atoms wake their `dependents`.
  std::vector<std::uint32_t> entries;
  std::vector<std::size_t> cycle_ends;
  std::vector<std::uint32_t> recursive_rules;
  Grouped<std::uint32_t> dependents;  // By atom: positions in `recursive_rules`.
};

// One batch of worlds. Each thread needs its own.
class Worlds {
 public:
  explicit Worlds(const WorldProgram& program, Kernel kernel = supported_kernels().front());
  Worlds(const Worlds&) = delete;
  Worlds(Worlds&&) = default;

  // Draws the choices, a function of the two numbers alone, and derives the atoms. Throws on a
  // stop of the budget.
  void draw(std::uint64_t seed, std::uint64_t batch, const Budget& budget) {
    redraw(program_->draws, Random(seed, batch), budget);
  }
  // The same, but the other choices stay.
  void redraw(std::span<const ChoiceDraw> draws, Random random, const Budget& budget);
  // Leaves the atoms as they were.
  void set(Literal choice, const Bits& where) {
    values_[program_->slot(choice)] = choice.is_negative() ? ~where : where;
  }

  [[nodiscard]] Bits where(Literal literal) const {
    const Bits& bits = values_[program_->slot(literal)];
    return literal.is_negative() ? ~bits : bits;
  }
  [[nodiscard]] Bits where_all(std::span<const Literal> literals) const {
    Bits all = ~Bits{};
    for (const Literal literal : literals) all = all & where(literal);
    return all;
  }
  [[nodiscard]] bool holds(Literal literal, unsigned lane) const {
    return values_[program_->slot(literal)].test(lane) != literal.is_negative();
  }

 private:
  const WorldProgram* program_;
  Kernel kernel_;
  Buffer<std::byte> storage_;  // For its huge pages.
  Bits* values_;
  std::vector<std::uint32_t> queue_;
  std::vector<std::uint8_t> queued_;
};

}  // namespace oddslog::sampling
