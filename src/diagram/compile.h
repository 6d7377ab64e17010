#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "lineage/problem.h"
#include "oddslog/options.h"

namespace oddslog {

inline constexpr std::uint64_t kNoStepLimit = UINT64_MAX;

// The exact probability of each query, found by compiling the atoms it depends on to an SDD or a
// BDD, cycles by fixpoint. Tries several vtrees drawn from the lineage's structure, and gives
// nothing if `max_steps` are not enough (some ten million take a second, and up to 300 MB).
// Throws ImpossibleEvidence and the Budget's error. Calls may run in parallel.
std::optional<std::vector<double>> solve_by_compiling(const Problem& problem, Knowledge knowledge,
                                                      std::uint64_t max_steps,
                                                      const Budget& budget);

}  // namespace oddslog
