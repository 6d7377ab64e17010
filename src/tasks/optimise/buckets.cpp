#include "tasks/optimise/buckets.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "base/hash_map.h"

namespace oddslog {
namespace {

// The reverse of an elimination by least degree. The junction tree's orders fill in every bag and
// give up on a wide graph, which is where mini-buckets are needed.
std::vector<std::uint32_t> branching_order(std::span<const std::uint32_t> variables,
                                           std::span<const ValueTable* const> tables,
                                           const Budget& budget) {
  constexpr std::size_t kWidest = 24;  // A larger bucket is split, and joins nothing.
  std::map<std::uint32_t, std::set<std::uint32_t>> neighbours;
  for (const ValueTable* table : tables) {
    for (const auto one : table->scope)
      neighbours[one].insert(table->scope.begin(), table->scope.end());
  }
  std::set<std::pair<std::size_t, std::uint32_t>> queue;
  for (const std::uint32_t variable : variables)
    queue.emplace(neighbours[variable].size(), variable);
  std::vector<std::uint32_t> order;
  while (!queue.empty()) {
    budget.check();
    order.push_back(queue.extract(queue.begin()).value().second);
    std::set<std::uint32_t>& around = neighbours[order.back()];
    around.erase(order.back());
    for (const std::uint32_t other : around) {
      std::set<std::uint32_t>& theirs = neighbours[other];
      queue.erase({theirs.size(), other});
      theirs.erase(order.back());
      if (around.size() <= kWidest) theirs.insert(around.begin(), around.end());
      queue.emplace(theirs.size(), other);
    }
  }
  std::ranges::reverse(order);
  return order;
}

struct MiniBucket {
  std::vector<std::uint32_t> scope;
  std::vector<const ValueTable*> tables;
};

// First fit, the largest tables first.
std::vector<MiniBucket> split_bucket(std::vector<const ValueTable*> tables,
                                     std::span<const std::uint32_t> sizes, double most_entries) {
  std::ranges::stable_sort(tables, std::greater(),
                           [](const ValueTable* table) { return table->entries.size(); });
  std::vector<MiniBucket> parts;
  for (const ValueTable* table : tables) {
    const auto admits = [&](MiniBucket& part) {
      std::vector<std::uint32_t> scope = part.scope;
      for (const std::uint32_t variable : table->scope) {
        if (std::ranges::count(scope, variable) == 0) scope.push_back(variable);
      }
      if (scope != part.scope && joint_values(scope, sizes) > most_entries) return false;
      part.scope = std::move(scope);
      return true;
    };
    auto home = parts.begin();
    while (home != parts.end() && !admits(*home)) ++home;
    if (home == parts.end()) home = parts.insert(home, {table->scope});
    home->tables.push_back(table);
  }
  return parts;
}

}  // namespace

double joint_values(std::span<const std::uint32_t> scope, std::span<const std::uint32_t> sizes) {
  double count = 1;
  for (const std::uint32_t variable : scope) count *= sizes[variable];
  return count;
}

MiniBuckets::MiniBuckets(std::span<const std::uint32_t> variables,
                         std::span<const ValueTable* const> tables,
                         std::span<const std::uint32_t> sizes, double most_entries,
                         std::span<std::uint32_t> values, const Budget& budget)
    : sizes_(sizes),
      budget_(budget),
      order_(branching_order(variables, tables, budget)),
      buckets_(order_.size()) {
  HashMap<std::uint32_t, std::size_t> places;
  for (std::size_t place = 0; place < order_.size(); ++place) places[order_[place]] = place;
  const auto file = [&](const ValueTable* table) {
    std::size_t last = 0;
    for (const std::uint32_t variable : table->scope) last = std::max(last, places[variable]);
    if (table->scope.empty()) {
      bound_ += table->entries[0];
    } else {
      buckets_[last].tables.push_back(table);
    }
  };
  std::ranges::for_each(tables, file);
  for (std::size_t place = order_.size(); place-- > 0;) {
    for (MiniBucket& part : split_bucket(buckets_[place].tables, sizes, most_entries)) {
      messages_.push_back(eliminate(order_[place], part.tables, std::move(part.scope), values));
      buckets_[place].messages.push_back(&messages_.back());
      file(&messages_.back());
    }
  }
}

ValueTable MiniBuckets::eliminate(std::uint32_t variable, const Tables& tables,
                                  std::vector<std::uint32_t> scope,
                                  std::span<std::uint32_t> values) const {
  std::erase(scope, variable);
  ValueTable message{std::move(scope)};
  message.entries.assign(static_cast<std::size_t>(joint_values(message.scope, sizes_)),
                         -std::numeric_limits<double>::infinity());
  for (const std::uint32_t other : message.scope) values[other] = 0;
  for (double& entry : message.entries) {
    budget_.check();
    for (values[variable] = 0; values[variable] < sizes_[variable]; ++values[variable]) {
      double sum = 0;
      for (const ValueTable* table : tables) sum += table->at(values, sizes_);
      entry = std::max(entry, sum);
    }
    for (const std::uint32_t other : message.scope) {
      if (++values[other] < sizes_[other]) break;
      values[other] = 0;
    }
  }
  return message;
}

double MiniBuckets::change(std::size_t place, std::span<const std::uint32_t> values) const {
  double sum = 0;
  for (const ValueTable* table : buckets_[place].tables) sum += table->at(values, sizes_);
  for (const ValueTable* message : buckets_[place].messages) sum -= message->at(values, sizes_);
  return sum;
}

}  // namespace oddslog
