#pragma once

#include <string>

#include "base/context.h"

namespace oddslog::odb {

// Reads all of the newest version, and fails unless its checksums hold, each term is found by its
// bytes, and each index lists just the rows with each value.
void check(const std::string& path, const Context& context);

}  // namespace oddslog::odb
