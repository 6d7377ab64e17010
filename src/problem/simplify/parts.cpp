#include "problem/simplify/parts.h"

#include <algorithm>
#include <numeric>

#include "base/disjoint_sets.h"
#include "base/sort_unique.h"
#include "problem/lineage/incidence.h"

namespace oddslog {

std::vector<Part> independent_parts(const Problem& problem) {
  const Lineage& lineage = problem.lineage;
  const std::size_t atoms = lineage.atom_count();

  std::vector<bool> reached(atoms);
  std::vector<AtomId> pending;
  const auto reach = [&](Literal literal) {
    if (literal.is_choice() || reached[raw(literal.atom())]) return;
    reached[raw(literal.atom())] = true;
    pending.push_back(literal.atom());
  };
  for (const Literal query : problem.queries) reach(query);
  for (const Literal seen : problem.evidence) reach(seen);
  DisjointSets sets(atoms + lineage.choice_count());
  while (!pending.empty()) {
    const AtomId atom = pending.back();
    pending.pop_back();
    for (const Literal literal : lineage.bodies(atom)) {
      sets.unite(raw(atom), vertex_of(lineage, literal));
      reach(literal);
    }
  }

  std::vector<Part> parts;
  std::vector<std::uint32_t> number(atoms + lineage.choice_count(), 0);
  const auto part_of = [&](Literal literal) -> Part& {
    std::uint32_t& id = number[sets.find(vertex_of(lineage, literal))];
    if (id == 0) {
      parts.emplace_back();
      id = parts.size();
    }
    return parts[id - 1];
  };
  for (std::uint32_t i = 0; i < problem.queries.size(); ++i) {
    part_of(problem.queries[i]).queries.push_back(i);
  }
  for (std::uint32_t i = 0; i < problem.evidence.size(); ++i) {
    part_of(problem.evidence[i]).evidence.push_back(i);
  }
  return parts;
}

std::vector<Part> parts_by_evidence(const Problem& problem) {
  if (!problem.evidence.empty() || problem.queries.empty()) return independent_parts(problem);
  std::vector<Part> parts(1);
  parts[0].queries.resize(problem.queries.size());
  std::iota(parts[0].queries.begin(), parts[0].queries.end(), 0U);
  return parts;
}

Part join_parts(std::span<const Part> parts) {
  Part whole;
  for (const Part& part : parts) {
    whole.queries.insert(whole.queries.end(), part.queries.begin(), part.queries.end());
    const bool is_repeated = &part != parts.data() && part.evidence == (&part)[-1].evidence;
    if (is_repeated) continue;
    whole.evidence.insert(whole.evidence.end(), part.evidence.begin(), part.evidence.end());
  }
  std::ranges::sort(whole.queries);
  sort_unique(whole.evidence);
  return whole;
}

Problem extract_part(const Problem& problem, const Part& part, ConeExtractor& extractor) {
  const auto select = [](const std::vector<Literal>& all, const std::vector<std::uint32_t>& some) {
    std::vector<Literal> literals;
    literals.reserve(some.size());
    for (const std::uint32_t position : some) literals.push_back(all[position]);
    return literals;
  };
  return extractor.extract(select(problem.queries, part.queries),
                           select(problem.evidence, part.evidence));
}

}  // namespace oddslog
