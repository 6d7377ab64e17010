#include "solvers/diagram/variable_order.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/diagram/layout.h"

namespace oddslog {

std::vector<ChoiceId> depth_first_order(const Problem& problem, const AtomComponents& components) {
  const Lineage& lineage = problem.lineage;
  std::vector<double> sizes(lineage.atom_count());  // As trees: what is shared counts each time.
  std::vector<double> rule_sizes(lineage.rule_count());
  const auto size_of = [&](Literal l) { return l.is_choice() ? 1 : sizes[raw(l.atom())]; };
  for (const AtomId atom : bottom_up(components)) {
    for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      for (const Literal literal : lineage.body(rule)) rule_sizes[rule] += size_of(literal);
      sizes[raw(atom)] = std::min(sizes[raw(atom)] + rule_sizes[rule], 1e100);
    }
  }

  std::vector<ChoiceId> order;
  std::vector<bool> seen(literal_codes(lineage));
  std::vector<Literal> pending = problem.evidence;
  pending.insert(pending.end(), problem.queries.begin(), problem.queries.end());
  std::vector<std::uint32_t> rules;
  while (!pending.empty()) {
    Literal next = pending.back().positive();
    pending.pop_back();
    if (next.is_choice()) next = Literal(lineage.leader(next.choice()));
    if (seen[next.code()]) continue;
    seen[next.code()] = true;
    if (next.is_choice()) {
      order.push_back(next.choice());
      continue;
    }
    rules.resize(lineage.rules_end(next.atom()) - lineage.rules_begin(next.atom()));
    std::iota(rules.begin(), rules.end(), lineage.rules_begin(next.atom()));
    std::sort(rules.begin(), rules.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(rule_sizes[a], a) > std::pair(rule_sizes[b], b);
    });
    for (const std::uint32_t rule : rules) {
      const std::span<const Literal> body = lineage.body(rule);
      const auto first = pending.insert(pending.end(), body.begin(), body.end());
      std::sort(first, pending.end(), [&](Literal a, Literal b) {
        return std::pair(size_of(a), a) > std::pair(size_of(b), b);
      });
    }
  }
  return order;
}

std::vector<ChoiceId> frontier_order(const Problem& problem, const AtomComponents& components,
                                     const Budget& budget) {
  const Lineage& lineage = problem.lineage;
  const auto atoms = static_cast<std::uint32_t>(lineage.atom_count());
  Hypergraph graph{.vertices = atoms + static_cast<std::uint32_t>(lineage.choice_count())};
  for (const AtomId atom : bottom_up(components)) {
    for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      for (const Literal literal : lineage.body(rule)) {
        graph.pins.push_back(literal.is_choice() ? atoms + raw(lineage.leader(literal.choice()))
                                                 : raw(literal.atom()));
      }
      graph.close_edge(raw(atom));
    }
  }

  std::vector<ChoiceId> choices;
  lay_out(graph, budget, [&](std::span<std::uint32_t> order) {
    std::vector<double> depths;
    for (const std::uint32_t vertex : order) {
      if (vertex < atoms) depths.push_back(components.of[vertex]);
    }
    double trend = 0;
    for (std::size_t i = 0; i < depths.size() / 2; ++i) {
      trend += depths[depths.size() - 1 - i] - depths[i];
    }
    if (trend < 0) std::reverse(order.begin(), order.end());
    for (const std::uint32_t vertex : order) {
      if (vertex >= atoms) choices.push_back(ChoiceId{vertex - atoms});
    }
  });
  return choices;
}

}  // namespace oddslog
