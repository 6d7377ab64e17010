#pragma once

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "tasks/optimise/best.h"

namespace oddslog {

// The likeliest world that satisfies the evidence. Every group of the lineage counts, and the
// assignment has the truth of each query. Throws ImpossibleEvidence, and a limit's Error if no
// such world was found.
Best most_probable_explanation(const Problem& problem, double effort, const Context& context);

}  // namespace oddslog
