#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/function_ref.h"
#include "oddslog/methods.h"
#include "problem/lineage/problem.h"
#include "solvers/diagram/diagrams.h"

namespace oddslog {

// The exact probability of each query, found by compiling the atoms it depends on to an SDD or a
// BDD, cycles by fixpoint. Tries several vtrees drawn from the lineage's structure, and gives
// nothing if `max_steps` are not enough (some five million take a second, and up to 250 MB).
// Throws ImpossibleEvidence and the Budget's error. Calls may run in parallel.
std::optional<std::vector<double>> solve_by_compiling(const Problem& problem, Knowledge knowledge,
                                                      std::uint64_t max_steps,
                                                      const Budget& budget);

struct CompiledQueries {
  const Diagrams& diagrams;
  std::span<const Node> choices;  // By ChoiceId; false if no query depends on the choice.
  std::span<const Node> queries;
};

// Compiles in the same way, and lends `use` the diagrams of the queries, which are not conditioned
// on the evidence. Returns false if the steps are not enough.
bool compile_queries(const Problem& problem, Knowledge knowledge, std::uint64_t max_steps,
                     const Budget& budget, FunctionRef<void(const CompiledQueries&)> use);

}  // namespace oddslog
