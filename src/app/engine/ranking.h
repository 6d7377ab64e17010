#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "app/engine/session.h"

// --best and --above.
namespace oddslog {

// An answer of the same query whose upper bound is below this cannot make the list.
double cutoff(std::span<const Estimate> estimates, const Options& options);

// The positions of the answers that are not exact and may yet make the list.
std::vector<std::size_t> contenders(const Solution& solution, const Options& options);

// Keeps the answers at these positions, in this order.
void keep_answers(Solution& solution, std::span<const std::size_t> positions);

// Makes the final list, from answers in any order, and says whether it is complete.
void select_answers(Solution& solution, bool is_sorted, const Options& options,
                    const Context& context);

}  // namespace oddslog
