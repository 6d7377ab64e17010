#pragma once

#include <cstddef>
#include <span>

#include "base/budget.h"
#include "solvers/bounds/selection.h"
#include "solvers/bounds/sweep.h"

namespace oddslog::bounding {

// Selects the `links` that would matter most to the goal if all literals were independent. It
// suits lineage where influence fades with distance, and never looks beyond the goal's
// neighbourhood.
LinkSelection select_by_influence(const Sweep& sweep, std::span<const Literal> goal, Side side,
                                  std::size_t links, const Budget& budget);

}  // namespace oddslog::bounding
