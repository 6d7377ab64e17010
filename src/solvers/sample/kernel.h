#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "solvers/sample/bits.h"

namespace oddslog::sampling {

struct ChoiceDraw;
struct WorldProgram;

// A xoshiro256++ generator (Blackman and Vigna) for each word of a Bits.
using RandomState = std::array<Bits, 4>;

struct BatchMemory {
  Bits* values;          // By slot.
  std::uint32_t* queue;  // Twice one more than there are atoms.
  std::uint8_t* queued;  // By atom, all 0.
};

// Makes the draws and derives the atoms.
using Kernel = void (*)(const WorldProgram&, std::span<const ChoiceDraw>, const RandomState&,
                        const BatchMemory&, const Budget&);

// Those that this processor can run, widest vectors first. All give the same bits.
std::vector<Kernel> supported_kernels();

}  // namespace oddslog::sampling
