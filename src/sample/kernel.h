#pragma once

#include <array>
#include <cstdint>

#include "base/budget.h"
#include "sample/bits.h"
#include "sample/worlds.h"

namespace oddslog::sampling {

// A xoshiro256++ generator (Blackman and Vigna) for each word of a Bits.
using RandomState = std::array<Bits, 4>;

struct BatchMemory {
  Bits* values;          // By slot. The atoms start false.
  std::uint32_t* queue;  // One more than there are atoms.
  std::uint8_t* queued;  // By atom, all 0.
};

// Draws the choices and derives the atoms, with the widest vectors that the processor has.
void fill_batch(const WorldProgram& program, RandomState& random, const BatchMemory& memory,
                const Budget& budget);

}  // namespace oddslog::sampling
