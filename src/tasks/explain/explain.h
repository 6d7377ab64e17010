#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "base/context.h"
#include "oddslog/proof.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/provenance.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Explains the queries of a problem one by one. The effort limits the search and the derivatives
// of each. The problem, its provenance and the context must outlive it.
class QueryExplainer {
 public:
  QueryExplainer(const Problem& problem, const Provenance& provenance,
                 const SolverSettings& settings, const Context& context);
  ~QueryExplainer();

  // By at most `top` proofs. Throws on a stop of the Budget, and may throw ImpossibleEvidence.
  QueryExplanation explain(std::size_t query, std::size_t top);

 private:
  class Derivatives;

  const Problem& problem_;
  const Provenance& provenance_;
  const SolverSettings settings_;
  const Context& context_;
  std::unique_ptr<Derivatives> of_all_;
};

// The proofs and the sensitivities for a reader, to go below the answer's own line.
std::string explanation_text(const QueryExplanation& explanation);

// The part of the lineage that `roots` depend on, as a Graphviz digraph.
std::string lineage_dot(const Lineage& lineage, const Provenance& provenance,
                        const std::vector<Literal>& roots, const Budget& budget);

}  // namespace oddslog
