#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

namespace oddslog::explaining {

// Estimates the derivative of the first query, given the evidence, by each parameter: it is the
// covariance of the query with the parameter's score. Gives 0 where the sample cannot tell it
// from 0, and for choices that leave nothing to chance: those of probability 0, and those of a
// group that adds up to 1.
std::vector<double> sampled_derivatives(const Problem& problem,
                                        std::span<const std::uint32_t> parameter_of,
                                        std::size_t parameters, const SolverSettings& settings,
                                        const Context& context);

}  // namespace oddslog::explaining
