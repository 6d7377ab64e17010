#include "solvers/junction/dense_core.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/grouped.h"
#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

// Joins each head to the atoms of its cycle that it reads, both ways and maybe repeatedly.
Adjacency join_within_cycles(const Problem& problem, const Condensation& condensation,
                             const Budget& budget) {
  const Lineage& lineage = problem.lineage;
  std::vector<Literal> seen = problem.evidence;
  std::ranges::sort(seen);
  const auto fails = [&](Literal literal) { return std::ranges::binary_search(seen, ~literal); };
  std::vector<Arc> arcs;
  for (std::uint32_t head = 0; head < lineage.atom_count(); ++head) {
    if (!condensation.cyclic[condensation.component_of[head]] || fails(Literal(AtomId{head})))
      continue;
    budget.check();
    for (auto rule = lineage.first_rule[head]; rule < lineage.first_rule[head + 1]; ++rule) {
      if (std::ranges::any_of(lineage.body(rule), fails)) continue;
      for (const Literal literal : lineage.body(rule)) {
        const std::uint32_t read = raw(literal.atom());
        if (literal.is_choice() ||
            condensation.component_of[read] != condensation.component_of[head])
          continue;
        arcs.insert(arcs.end(), {{head, read}, {read, head}});
      }
    }
  }
  return adjacency(lineage.atom_count(), arcs);
}

}  // namespace

bool has_dense_core(const Problem& problem, const Condensation& condensation, double states,
                    const Budget& budget) {
  std::size_t most_levels = 0;
  while (most_levels < kMostLevels &&
         static_cast<double>(kCompletions[most_levels + 1][0]) <= states) {
    ++most_levels;
  }
  const Adjacency graph = join_within_cycles(problem, condensation, budget);
  std::vector<std::uint32_t> met(graph.size(), 0);
  std::uint32_t round = 0;
  const auto for_each_neighbour = [&](std::uint32_t atom, auto visit) {
    budget.check();
    met[atom] = ++round;
    for (const std::uint32_t other : graph[atom]) {
      if (std::exchange(met[other], round) != round) visit(other);
    }
  };
  // Takes away the atoms with few neighbours, for as long as there are any.
  std::vector<std::uint32_t> degree(graph.size(), 0);
  std::vector<std::uint32_t> removed;
  for (std::uint32_t atom = 0; atom < graph.size(); ++atom) {
    for_each_neighbour(atom, [&](std::uint32_t) { ++degree[atom]; });
    if (degree[atom] < most_levels) removed.push_back(atom);
  }
  for (std::size_t done = 0; done < removed.size() && removed.size() < graph.size(); ++done) {
    for_each_neighbour(removed[done], [&](std::uint32_t other) {
      if (degree[other]-- == most_levels) removed.push_back(other);
    });
  }
  return removed.size() < graph.size();
}

}  // namespace oddslog::junction
