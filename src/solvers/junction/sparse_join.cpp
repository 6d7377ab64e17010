#include "solvers/junction/sparse_join.h"

#include <algorithm>
#include <cassert>

#include "base/sort_unique.h"
#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

// Of one state in each table, as if all were dense.
using Positions = std::array<std::uint64_t, kMostTables>;

Positions strides_of(Variable variable, std::span<const TableView> tables,
                     std::span<const Domain> domains) {
  Positions strides{};
  for (std::size_t table = 0; table < tables.size(); ++table) {
    const auto scope = tables[table].scope;
    std::uint64_t stride = 1;
    for (std::size_t i = scope.size(); i-- > 0; stride *= domains[scope[i]].size) {
      if (scope[i] == variable) strides[table] = stride;
    }
  }
  return strides;
}

Positions moved(Positions from, const Positions& strides, std::uint64_t times) {
  for (std::size_t table = 0; table < kMostTables; ++table) from[table] += times * strides[table];
  return from;
}

// The states that agree with some entry of the first input.
std::vector<Positions> list_states(std::span<const TableView> tables,
                                   std::span<const Variable> others,
                                   std::span<const Domain> domains) {
  std::vector<Positions> states(tables[1].positions->size());
  for (const Variable variable : tables[1].scope) {
    const Positions strides = strides_of(variable, tables, domains);
    for (std::size_t i = 0; i < states.size(); ++i) {
      const std::uint64_t value = (*tables[1].positions)[i] / strides[1] % domains[variable].size;
      states[i] = moved(states[i], strides, value);
    }
  }
  for (const Variable variable : others) {
    const Positions strides = strides_of(variable, tables, domains);
    const std::size_t period = states.size();
    states.resize(period * domains[variable].size);
    for (std::size_t i = period; i < states.size(); ++i) {
      states[i] = moved(states[i - period], strides, 1);
    }
  }
  return states;
}

// Turns the table's positions into the numbers of its entries, and drops the states that it lacks.
void look_up(std::vector<Positions>& states, std::size_t table,
             std::span<const std::uint64_t> positions) {
  std::size_t kept = 0;
  for (Positions state : states) {
    const auto found = std::ranges::lower_bound(positions, state[table]);
    if (found == positions.end() || *found != state[table]) continue;
    state[table] = found - positions.begin();
    states[kept++] = state;
  }
  states.resize(kept);
}

}  // namespace

SparseJoin join_sparsely(std::span<const TableView> tables, std::span<const Variable> others,
                         std::span<const Domain> domains, bool may_stay_sparse) {
  assert(tables[1].positions != nullptr && "the first input leads");
  std::vector<Positions> states = list_states(tables, others, domains);
  for (std::size_t table = 1; table < tables.size(); ++table) {
    if (tables[table].positions != nullptr) look_up(states, table, *tables[table].positions);
  }
  SparseJoin join;
  const double dense = count_states(tables[0].scope, domains);
  if (may_stay_sparse && is_sparse(states.size(), dense)) {
    join.positions.push_back(0);  // No table is empty.
    for (const Positions& state : states) join.positions.push_back(state[0]);
    sort_unique(join.positions);
    look_up(states, 0, join.positions);
  }
  join.states.size = join.states.capacity = states.size();
  join.states.indexes.reserve(tables.size() * states.size());
  for (std::size_t table = 0; table < tables.size(); ++table) {
    for (const Positions& state : states) join.states.indexes.push_back(state[table]);
  }
  return join;
}

}  // namespace oddslog::junction
