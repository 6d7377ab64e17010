#include "infer/families.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace oddslog {

Families::Families(const Problem& problem)
    : problem_(problem),
      components_(atom_components(problem.lineage)),
      summaries_(components_.count) {
  std::vector<std::uint32_t> atoms(problem.lineage.atom_count());
  std::iota(atoms.begin(), atoms.end(), 0);
  std::stable_sort(atoms.begin(), atoms.end(), [&](std::uint32_t a, std::uint32_t b) {
    return components_.of[a] < components_.of[b];
  });
  std::vector<std::size_t> inner_edges(components_.count);
  for (const std::uint32_t atom : atoms) {
    const std::uint32_t component = components_.of[atom];
    Summary& own = summaries_[component];
    for (const Literal literal : problem.lineage.bodies(AtomId{atom})) {
      const bool is_inner =
          !literal.is_choice() && components_.of[raw(literal.atom())] == component;
      const Summary below =
          is_inner ? Summary{0, ++inner_edges[component], component} : summary(literal);
      own.size = std::min(own.size + below.size + 1, 1e300);
      if (below.cycle_size > own.cycle_size) own = {own.size, below.cycle_size, below.cycle};
    }
  }
}

Families::Summary Families::summary(Literal literal) const {
  return literal.is_choice() ? Summary() : summaries_[components_.of[raw(literal.atom())]];
}

std::vector<Family> Families::of(const Part& part) const {
  const auto key = [&](std::uint32_t query) {
    const Summary cone = summary(problem_.queries[query]);
    return std::tuple(cone.cycle_size, cone.cycle, cone.size, query);
  };
  std::vector<std::uint32_t> queries = part.queries;
  std::sort(queries.begin(), queries.end(), [&](auto a, auto b) { return key(a) < key(b); });
  std::vector<Family> families;
  Summary last;
  for (const std::uint32_t query : queries) {
    const Summary cone = summary(problem_.queries[query]);
    if (families.empty() || cone.cycle_size != last.cycle_size || cone.cycle != last.cycle) {
      families.push_back({{{}, part.evidence}, cone.cycle_size > 0});
    }
    families.back().part.queries.push_back(query);
    last = cone;
  }
  return families;
}

}  // namespace oddslog
