#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/context.h"
#include "oddslog/proof.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/provenance.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Explains `problem.queries[query]` by at most `top` proofs. The effort limits the search and
// the derivatives. Throws on a stop of the Budget, and may throw ImpossibleEvidence.
QueryExplanation explain_query(const Problem& problem, const Provenance& provenance,
                               std::size_t query, std::size_t top, const SolverSettings& settings,
                               const Context& context);

// The proofs and the sensitivities for a reader, to go below the answer's own line.
std::string explanation_text(const QueryExplanation& explanation);

// The part of the lineage that `roots` depend on, as a Graphviz digraph.
std::string lineage_dot(const Lineage& lineage, const Provenance& provenance,
                        const std::vector<Literal>& roots, const Budget& budget);

}  // namespace oddslog
