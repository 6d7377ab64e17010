#pragma once

#include <cstddef>
#include <cstdint>

#include "base/context.h"
#include "base/function_ref.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// Tells whether a literal holds in one world.
using Holds = FunctionRef<bool(Literal)>;

struct DrawSettings {
  std::size_t count = 1;
  std::uint64_t seed = 0;
  double effort = 10;  // For the first world, and for each later one that has no circuit.
};

// Gives `take` independent worlds from the exact distribution given the evidence: by rejection
// where the evidence is common, and else from a circuit. Throws ImpossibleEvidence, and an Error of
// kind kLimit if the evidence is too rare for the one and too hard for the other.
void draw_worlds(const Problem& problem, const DrawSettings& settings, const Context& context,
                 FunctionRef<void(Holds)> take);

}  // namespace oddslog
