#pragma once

#include <cstdint>

#include "property/sketch.h"

namespace oddslog::sketch {

// A small program whose ground program is finite and stratified, whose calls bind what its rules
// need, and whose meaning from left to right is its logical meaning.
Sketch random_sketch(std::uint64_t seed);

}  // namespace oddslog::sketch
