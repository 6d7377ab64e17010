#include "solvers/junction/order.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace oddslog::junction {
namespace {

constexpr std::uint32_t kUnreached = UINT32_MAX;

// Eliminates, in linear time, the vertices for which no search is needed: those with one
// neighbour, then those with two that are adjacent, then those with two of which one is no larger.
// What they cost is left for the schedule to find, since their tables may be sparse.
void peel(EliminationGraph& graph, Order& order, const Budget& budget) {
  std::array<std::vector<Variable>, 3> pending;
  const auto consider = [&](Variable vertex) {
    if (graph.degree(vertex) <= 2) pending[graph.degree(vertex) / 2].push_back(vertex);
  };
  const auto size = [&](Variable vertex) {
    const Domain domain = graph.domains()[vertex];
    return domain.is_level() ? 8 : domain.size;
  };
  const auto next_list = [&] {
    return std::ranges::find_if(pending, [](const auto& list) { return !list.empty(); });
  };
  for (Variable vertex = graph.size(); vertex-- > 0;) consider(vertex);
  std::vector<Variable> around;
  for (auto* list = next_list(); list != pending.end(); list = next_list()) {
    budget.check();
    const Variable vertex = list->back();
    list->pop_back();
    if (graph.is_eliminated(vertex)) continue;
    graph.neighbours(vertex, around);
    if (around.size() == 2 && !graph.adjacent(around[0], around[1])) {
      if (size(vertex) < std::min(size(around[0]), size(around[1]))) continue;
      if (list != &pending.back()) {
        pending.back().push_back(vertex);
        continue;
      }
    }
    graph.eliminate(vertex, around);
    for (const Variable neighbour : around) consider(neighbour);
    order.variables.push_back(vertex);
  }
}

// Extends `reached`, whose vertices have their distances, by breadth-first search. Gives up if
// more than `widest` wait at once, which are those of two layers at most.
bool spread(EliminationGraph& graph, std::vector<Variable>& reached,
            std::vector<std::uint32_t>& distance, std::size_t widest = SIZE_MAX) {
  std::vector<Variable> around;
  for (std::size_t done = 0; done < reached.size(); ++done) {
    if (reached.size() - done > widest) return false;
    graph.neighbours(reached[done], around);
    for (const Variable next : around) {
      if (distance[next] != kUnreached) continue;
      distance[next] = distance[reached[done]] + 1;
      reached.push_back(next);
    }
  }
  return true;
}

// Tries greedy orders on a connected graph, for as long as the best one's cost justifies.
class OrderSearch {
 public:
  OrderSearch(EliminationGraph graph, const OrderLimits& limits, double effort,
              FunctionRef<bool()> is_late, const Budget& budget)
      : graph_(std::move(graph)),
        limits_(limits),
        effort_(effort),
        is_late_(is_late),
        budget_(budget) {
    // An order somewhat over the limit shows that a search is worth while, if tries are cheap.
    best_.states = limits.states * (graph_.size() <= PairSet::kMostInMatrix ? kNearMiss : 1);
  }

  std::optional<Order> run() {
    const auto worth_more = [&] {
      // The farther the best order is over the limit, the less likely a search is to mend it.
      const double hope = kHope * limits_.states * limits_.states / best_.states;
      const double stake = best_.states <= limits_.states ? best_.states : hope;
      return work_ < std::min(effort_ * stake, kMostWork) &&
             stale_ < graph_.size() * graph_.size() / 8 && !is_late_();
    };
    const std::size_t left = attempt({.by_fill = false});
    if (found() ? worth_more() : left < kHopeless + graph_.size() / 64) attempt({});
    for (int i = 0; i < 3 && (is_affordable() ? worth_more() : !is_late_()); ++i) sweep();
    while (found() && worth_more()) vary();
    if (!is_affordable()) return std::nullopt;
    return std::move(best_);
  }

 private:
  static constexpr double kNearMiss = 30;
  static constexpr std::size_t kWidestSpread = 1024;  // No mesh that is narrow enough comes near.
  static constexpr double kHope = 0.3;  // That an order just over the limit can be mended.
  static constexpr double kMostWork = 2e9;
  static constexpr std::size_t kHopeless = 150;  // Vertices that the smallest-bag order left.

  [[nodiscard]] bool found() const { return !best_.variables.empty(); }
  [[nodiscard]] bool is_affordable() const { return found() && best_.states <= limits_.states; }

  // Returns the number of vertices that it could not eliminate.
  std::size_t attempt(const Strategy& strategy) {
    const double most_work = effort_ * limits_.states / 8;
    Order order =
        greedy_order(graph_, strategy, {best_.states, std::min(limits_.table, best_.states)},
                     most_work, random_, budget_);
    work_ += order.work;
    const std::size_t left = graph_.size() - order.variables.size();
    stale_ = left == 0 && order.states < 0.9 * best_.states ? 0 : stale_ + 1;
    if (left == 0 && order.states <= best_.states) best_ = std::move(order);
    return left;
  }

  // Greedy orders open many holes in a mesh, whose rims must meet in the end. A sweep keeps one
  // front. It starts from all that is farthest from some vertex, which is one side of a mesh.
  void sweep() {
    std::vector<std::uint32_t> layers(graph_.size(), kUnreached);
    std::vector<Variable> reached{static_cast<Variable>(random_() % graph_.size())};
    layers[reached[0]] = 0;
    work_ += 40.0 * static_cast<double>(graph_.size());
    if (!spread(graph_, reached, layers, kWidestSpread)) return;
    const std::uint32_t farthest = layers[reached.back()];
    std::erase_if(reached, [&](Variable vertex) { return layers[vertex] < farthest; });
    for (std::uint32_t& layer : layers) layer = layer == farthest ? 0 : kUnreached;
    spread(graph_, reached, layers);
    std::vector<std::uint32_t> widths(layers[reached.back()] + 1, 0);
    for (const std::uint32_t layer : layers) ++widths[layer];
    if (std::ranges::max(widths) > 2 * std::log2(best_.states)) return;
    attempt({.noise = 0.1, .layers = layers});
  }

  void vary() {
    const std::uint64_t kind = random_() % 8;
    if (kind == 0) return sweep();
    const std::size_t kept = kind < 4 ? 0 : random_() % graph_.size();
    attempt({.by_fill = random_() % 4 != 0,
             .noise = 0.25 * static_cast<double>(1U << random_() % 4),
             .prefix = std::span(best_.variables).first(kept)});
  }

  EliminationGraph graph_;
  OrderLimits limits_;
  double effort_;
  FunctionRef<bool()> is_late_;
  const Budget& budget_;
  std::mt19937_64 random_;
  Order best_;
  double work_ = 0;
  std::size_t stale_ = 0;  // Attempts since the last clear gain.
};

// The graph on `members`, which `local` numbers.
EliminationGraph subgraph(EliminationGraph& graph, std::span<const Variable> members,
                          std::vector<std::uint32_t>& local, const Budget& budget) {
  std::vector<Domain> domains;
  std::size_t ends = 0;
  for (const Variable vertex : members) {
    local[vertex] = domains.size();
    domains.push_back(graph.domains()[vertex]);
    ends += graph.degree(vertex);
  }
  EliminationGraph result(std::move(domains), ends);
  std::vector<Variable> around;
  for (const Variable vertex : members) {
    budget.check();
    graph.neighbours(vertex, around);
    for (const Variable next : around) {
      if (next < vertex) result.connect(local[vertex], local[next]);
    }
  }
  return result;
}

}  // namespace

std::optional<Order> find_order(const FactorGraph& factors, const OrderLimits& limits,
                                double effort, FunctionRef<bool()> is_late, const Budget& budget) {
  EliminationGraph graph(factors.domains, factors.scopes.size() / 2);
  for (const Factor& factor : factors.factors) {
    budget.check();
    graph.connect_all(factors.scope(factor));
  }
  Order order;
  peel(graph, order, budget);
  std::vector<std::uint32_t> local(graph.size(), kUnreached);
  for (Variable start = 0; start < graph.size() && order.states <= limits.states; ++start) {
    if (graph.is_eliminated(start) || local[start] != kUnreached) continue;
    std::vector<Variable> members{start};
    local[start] = 0;
    spread(graph, members, local);
    const OrderLimits left{limits.states - order.states, limits.table};
    const auto part =
        OrderSearch(subgraph(graph, members, local, budget), left, effort, is_late, budget).run();
    if (!part) return std::nullopt;
    for (const Variable vertex : part->variables) order.variables.push_back(members[vertex]);
    order.states += part->states;
  }
  if (order.states > limits.states) return std::nullopt;
  return order;
}

}  // namespace oddslog::junction
