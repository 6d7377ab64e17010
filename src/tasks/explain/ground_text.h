#pragma once

#include <string>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/provenance.h"

namespace oddslog {

// A ground program with the same answers under the same names, for oddslog or ProbLog. It has only
// what the queries and the evidence depend on. `query_texts` names each of `problem.queries` as
// its answer is printed: "path(a,b)", or "\+path(a,b)" for a negated query.
std::string ground_text(const Problem& problem, const Provenance& provenance,
                        const std::vector<std::string>& query_texts, const Budget& budget);

}  // namespace oddslog
