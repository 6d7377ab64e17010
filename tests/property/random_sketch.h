#pragma once

#include "property/scope.h"

namespace oddslog::sketch {

// A small program whose ground program is finite and stratified, whose calls bind what its rules
// need, and whose meaning from left to right is its logical meaning.
Sketch random_sketch(Dice& dice);

}  // namespace oddslog::sketch
