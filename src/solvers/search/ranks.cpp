#include "solvers/search/ranks.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <random>

#include "base/sort_unique.h"
#include "problem/lineage/incidence.h"
#include "solvers/junction/greedy_order.h"

namespace oddslog::search {
namespace {

using junction::Variable;

// Joins what stands together in a rule. A group is its leader, and a long rule is a ring.
junction::EliminationGraph primal_graph(const Lineage& lineage, const Budget& budget) {
  constexpr std::size_t kLongestClique = 16;
  const std::size_t atoms = lineage.atom_count();
  junction::EliminationGraph graph(
      std::vector<junction::Domain>(atoms + lineage.choice_count(), {.size = 2}),
      lineage.literals.size());
  std::vector<Variable> members;
  for (std::uint32_t head = 0; head < atoms; ++head) {
    budget.check();
    for (auto rule = lineage.first_rule[head]; rule < lineage.first_rule[head + 1]; ++rule) {
      members.assign(1, head);
      for (const Literal literal : lineage.body(rule)) {
        members.push_back(vertex_of(lineage, literal));
      }
      sort_unique(members);
      if (members.size() <= kLongestClique) {
        graph.connect_all(members);
        continue;
      }
      for (std::size_t i = 0; i < members.size(); ++i) {
        graph.connect(members[i], members[(i + 1) % members.size()]);
      }
    }
  }
  return graph;
}

}  // namespace

std::vector<std::uint32_t> branching_ranks(const Lineage& lineage, const Budget& budget) {
  constexpr double kAny = std::numeric_limits<double>::max();
  constexpr double kWorkPerLiteral = 2000;
  const junction::EliminationGraph graph = primal_graph(lineage, budget);
  const double work = kWorkPerLiteral * static_cast<double>(lineage.literals.size());
  std::mt19937_64 random;
  const junction::Order order = greedy_order(graph, {}, {kAny, kAny}, work, random, budget);
  // Where the order was given up, the graph is dense: the best connected are branched on first.
  std::vector<std::uint32_t> ranks(graph.size());
  for (Variable vertex = 0; vertex < graph.size(); ++vertex) {
    ranks[vertex] = graph.size() + graph.degree(vertex);
  }
  for (std::uint32_t i = 0; i < order.variables.size(); ++i) ranks[order.variables[i]] = i;
  return ranks;
}

}  // namespace oddslog::search
