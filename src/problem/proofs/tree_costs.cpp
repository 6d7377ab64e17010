#include "problem/proofs/tree_costs.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "problem/lineage/incidence.h"

namespace oddslog {

std::vector<double> tree_costs(const Lineage& lineage, double rule_cost,
                               FunctionRef<double(Literal)> leaf_cost, const Budget& budget) {
  constexpr double kHuge = 1e200;  // A tree can be exponentially larger than the lineage.
  struct Pending {
    AtomId head;
    std::uint32_t missing;
    double cost;
  };
  using Entry = std::pair<double, AtomId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> agenda;
  const auto offer = [&](const Pending& rule) {
    if (rule.missing == 0 && rule.cost != kUnprovable) agenda.emplace(rule.cost, rule.head);
  };
  std::vector<Pending> rules;
  for (const AtomId head : rule_heads(lineage)) {
    budget.check();
    Pending rule{head, 0, rule_cost};
    for (const Literal literal : lineage.body(rules.size())) {
      is_subgoal(literal) ? ++rule.missing : rule.cost += leaf_cost(literal);
    }
    offer(rules.emplace_back(rule));
  }
  const Adjacency readers = rule_readers(lineage);

  std::vector<double> costs(lineage.atom_count(), kUnprovable);
  while (!agenda.empty()) {
    budget.check();
    const auto [cost, atom] = agenda.top();
    agenda.pop();
    if (costs[raw(atom)] != kUnprovable) continue;
    costs[raw(atom)] = std::min(cost, kHuge);
    for (const std::uint32_t rule : readers[Literal(atom).code()]) {
      rules[rule].cost += costs[raw(atom)];
      --rules[rule].missing;
      offer(rules[rule]);
    }
  }
  return costs;
}

}  // namespace oddslog
