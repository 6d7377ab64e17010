#pragma once

#include <optional>

#include "base/buffer.h"
#include "base/context.h"
#include "oddslog/cluster.h"
#include "problem/lineage/problem.h"
#include "solvers/portfolio/roster.h"

namespace oddslog {

struct Inference {
  Buffer<Estimate> estimates;  // By query.
  // The limit or interrupt that ended the work, or the failure of --method exact. The estimates
  // still hold.
  std::optional<Error> cut_short;
};

// Answers each query by the cheapest method that its lineage allows, or as the settings' method
// says. Throws ImpossibleEvidence.
Inference infer(const Problem& problem, const SolverSettings& settings, const Context& context,
                const Cluster* cluster = nullptr, const Roster& roster = full_roster());

}  // namespace oddslog
