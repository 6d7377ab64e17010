#pragma once

#include <vector>

#include "base/budget.h"
#include "bounds/relax.h"

namespace oddslog::bounding {

// Links of little weight without which the relaxation can be eliminated in tables of about
// 2^bits entries. It simulates an elimination, and where a table would be too large, cuts its
// lightest variables loose.
std::vector<Link> links_to_cut(const Relaxation& relaxation, double bits, const Budget& budget);

}  // namespace oddslog::bounding
