#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "property/worlds.h"

namespace oddslog::sketch {

// Describes a fault that the sketch reveals, or returns nothing.
using Property = std::function<std::string(const Sketch&, const Truth&)>;

// Tries random programs, and fails the test with each fault's seed and its program, shrunk.
void check_property(std::uint64_t first_seed, std::uint64_t usual_seeds, const Property& property);

}  // namespace oddslog::sketch
