#pragma once

#include "base/context.h"
#include "oddslog/cluster.h"
#include "problem/lineage/problem.h"
#include "solvers/portfolio/answer_sheet.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Shares Options::effort among the queries of a simplified problem: exact answers from the cheapest
// up, then bounds for the rest. Checks that the evidence is possible. If the budget stops it, it
// throws, and `answers` has what is known.
void solve_hard(const Problem& problem, AnswerSheet answers, const SolverSettings& settings,
                const Context& context, const Cluster* cluster);

// Throws ImpossibleEvidence if that is cheap to prove. Sampling cannot tell it from rare evidence.
void check_evidence_cheaply(const Problem& problem, const SolverSettings& settings,
                            const Context& context);

}  // namespace oddslog
