#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"

namespace oddslog::search {

// The place of each vertex (see `vertex_of`) in an elimination order. Deciding the last ones
// first cuts the program into independent parts soonest.
std::vector<std::uint32_t> branching_ranks(const Lineage& lineage, const Budget& budget);

}  // namespace oddslog::search
