#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

// The bytes that go to a worker and come back. They are for one version on one kind of machine,
// and are never stored.
namespace oddslog {

std::string encode_task(const Problem& problem, const SolverSettings& settings, double timeout);

// A task holds its lineage and all options but those of this machine: threads, memory, interrupt.
std::string solve_task(std::string_view task, Resources machine);

// Throws ImpossibleEvidence if the worker found that.
std::vector<Estimate> decode_result(std::string_view result, std::size_t queries,
                                    std::size_t observations);

}  // namespace oddslog
