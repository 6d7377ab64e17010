#pragma once

#include <cstdint>
#include <span>

#include "app/engine/planning.h"
#include "oddslog/cluster.h"

namespace oddslog {

// Answers queries that could not be grounded together, within the effort. In each pass, every query
// that is still open gets a best-first search of its own, all of the same length, and what they
// find is solved. The passes grow geometrically and start afresh, so a pass costs little more than
// the time, and no more than the memory, of its own searches. The answers are in no order.
Solution answer_best_first(Planning& planning, std::span<const std::uint32_t> queries,
                           const Call& context, const Cluster* cluster);

}  // namespace oddslog
