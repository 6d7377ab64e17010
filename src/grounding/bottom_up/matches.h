#pragma once

#include <cstdint>

#include "base/buffer.h"
#include "grounding/bottom_up/extension.h"

namespace oddslog {

// An instance of one of the program's targets.
struct Match {
  std::uint32_t target;
  GroundAtom atom;  // Of a ground target that was not derived, the row is kNoRow.
};

// The instances of all targets among the visible atoms, target by target.
Buffer<Match> find_matches(Materialisation& model, TermStore& terms);

}  // namespace oddslog
