#pragma once

#include <vector>

#include "base/budget.h"
#include "solvers/bounds/relax.h"

namespace oddslog::bounding {

// Links of little weight without which the relaxation can be eliminated in tables of about
// 2^bits entries. It simulates an elimination, and where a table would be too large, cuts its
// lightest variables loose.
std::vector<WeightedLink> links_to_cut(const Relaxation& relaxation, double bits,
                                       const Budget& budget);

// Links of little weight without which the relaxation has no cycle. An atom then takes one bit of
// a table, not nearly three.
std::vector<WeightedLink> links_closing_cycles(const Relaxation& relaxation, const Budget& budget);

}  // namespace oddslog::bounding
