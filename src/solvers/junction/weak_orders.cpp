#include "solvers/junction/weak_orders.h"

#include <algorithm>
#include <limits>

namespace oddslog::junction {
namespace {

constexpr std::size_t kFactorLevels = 3;
constexpr int kInfinity = 100;
constexpr double kTooMany = std::numeric_limits<double>::infinity();

// `placed` holds 0, kInfinity, or the number of a block from 1.
void list_violations(const std::vector<int>& placed, int blocks, std::size_t levels,
                     std::size_t head, std::vector<bool>& result) {
  if (placed.size() == levels) {
    int body = 0;
    for (std::size_t i = 0; i < levels; ++i) {
      if (i != head) body = std::max(body, placed[i]);
    }
    result.push_back((head < levels ? placed[head] : kInfinity) > body);
    return;
  }
  for (int place = 0; place < 2 * blocks + 3; ++place) {
    const bool in_gap = place > blocks + 1;
    const int level = in_gap ? place - blocks - 1 : place;
    std::vector<int> next = placed;
    for (int& other : next) {
      if (in_gap && other >= level && other != kInfinity) ++other;
    }
    next.push_back(place == blocks + 1 ? kInfinity : level);
    list_violations(next, blocks + (in_gap ? 1 : 0), levels, head, result);
  }
}

}  // namespace

double count_states(std::span<const Variable> variables, std::span<const Domain> domains) {
  constexpr std::size_t kMostCycles = 64;  // Each has three states at least.
  std::array<std::uint32_t, kMostCycles> cycles;
  std::array<std::uint8_t, kMostCycles> levels;
  std::size_t met = 0;
  double states = 1;
  for (const Variable variable : variables) {
    const Domain domain = domains[variable];
    if (!domain.is_level()) {
      states *= domain.size;
      continue;
    }
    std::size_t i = 0;
    while (i < met && cycles[i] != domain.cycle) ++i;
    if (i == kMostCycles) return kTooMany;
    if (i == met) {
      cycles[met] = domain.cycle;
      levels[met++] = 0;
    }
    if (++levels[i] > kMostLevels) return kTooMany;
  }
  for (std::size_t i = 0; i < met; ++i) states *= static_cast<double>(kCompletions[levels[i]][0]);
  return states;
}

const std::vector<bool>& violations(std::size_t levels, std::size_t head) {
  static const auto tables = [] {
    std::array<std::array<std::vector<bool>, kFactorLevels + 1>, kFactorLevels + 1> all;
    for (std::size_t k = 1; k <= kFactorLevels; ++k) {
      for (std::size_t h = 0; h <= k; ++h) list_violations({}, 0, k, h, all[k][h]);
    }
    return all;
  }();
  return tables[levels][head];
}

}  // namespace oddslog::junction
