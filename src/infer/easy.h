#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/context.h"
#include "lineage/problem.h"

namespace oddslog {

// Solves exactly each query whose cone, with the evidence that bears on it, has a small BDD, and
// returns the positions of the others. The work is linear in the problem. It does not check that
// the rest of the evidence is possible. If the budget stops it, `estimates` has what was done.
std::vector<std::uint32_t> solve_easy(const Problem& problem, std::span<Estimate> estimates,
                                      const Context& context);

}  // namespace oddslog
