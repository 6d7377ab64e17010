#include "solvers/portfolio/families.h"

#include <algorithm>
#include <tuple>

namespace oddslog {

Families::Families(const Problem& problem)
    : problem_(problem), components_(problem.lineage), summaries_(components_.count) {
  for (std::uint32_t component = 0; component < components_.count; ++component) {
    Summary& own = summaries_[component];
    std::size_t inner_edges = 0;
    for (const AtomId atom : components_.members[component]) {
      for (const Literal literal : problem.lineage.bodies(atom)) {
        const Summary below = components_.recursive(atom, literal)
                                  ? Summary{0, ++inner_edges, component}
                                  : summary(literal);
        own.size = std::min(own.size + below.size + 1, 1e300);
        if (below.cycle_size > own.cycle_size) own = {own.size, below.cycle_size, below.cycle};
      }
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
