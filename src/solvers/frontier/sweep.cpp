#include "solvers/frontier/sweep.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "base/grouped.h"

namespace oddslog::frontier {
namespace {

constexpr double kGrowthPerSeat = 3.5;  // Of the number of partitions.

// An order of the edges. Node by node, it takes all the edges that a node has left. The next node
// is the one of the frontier that brings in the fewest others, and of those the longest there.
class GreedySweep {
 public:
  GreedySweep(const Network& network, const Adjacency& edges_at)
      : network_(network),
        edges_at_(edges_at),
        is_met_(network.nodes),
        is_taken_(network.edges.size()) {}

  // False if the seats run out, or the cost passes `most_cost`.
  bool run(std::uint32_t start, double most_cost, const Budget& budget) {
    for (std::uint32_t i = 0; i < network_.nodes; ++i) {
      meet((start + i) % network_.nodes);
      while (!frontier_.empty()) {
        budget.check();
        const auto next = std::ranges::min_element(
            frontier_, {}, [&](std::uint32_t node) { return strangers(node); });
        if (!finish(*next) || cost > most_cost) return false;
      }
    }
    return true;
  }

  std::vector<std::uint32_t> order;
  double cost = 0;  // In proportion to the states, roughly.

 private:
  [[nodiscard]] std::uint32_t across(std::uint32_t edge, std::uint32_t node) const {
    return network_.edges[edge].a == node ? network_.edges[edge].b : network_.edges[edge].a;
  }
  [[nodiscard]] bool is_stranger(std::uint32_t node) const {
    return node != kSource && !is_met_[node];
  }
  // Stops counting at a number that no frontier has room for, so that hubs cost little.
  [[nodiscard]] std::size_t strangers(std::uint32_t node) const {
    std::size_t count = 0;
    for (const std::uint32_t edge : edges_at_[node]) {
      if (is_stranger(across(edge, node)) && ++count > kSeats) break;
    }
    return count;
  }
  [[nodiscard]] bool is_finished(std::uint32_t node) const {
    return std::ranges::all_of(edges_at_[node],
                               [&](std::uint32_t edge) { return is_taken_[edge]; });
  }

  void meet(std::uint32_t node) {
    if (!is_stranger(node)) return;
    is_met_[node] = true;
    frontier_.push_back(node);
  }

  // Edges within the frontier go first, while it is smaller. Dead ends leave it at once.
  bool finish(std::uint32_t node) {
    for (const bool brings_stranger : {false, true}) {
      for (const std::uint32_t edge : edges_at_[node]) {
        const std::uint32_t other = across(edge, node);
        if (is_taken_[edge] || is_stranger(other) != brings_stranger) continue;
        meet(other);
        if (frontier_.size() > kSeats) return false;
        is_taken_[edge] = true;
        order.push_back(edge);
        cost += std::pow(kGrowthPerSeat, frontier_.size());
        if (other != kSource && is_finished(other)) std::erase(frontier_, other);
      }
    }
    std::erase(frontier_, node);
    return true;
  }

  const Network& network_;
  const Adjacency& edges_at_;
  std::vector<bool> is_met_;
  std::vector<bool> is_taken_;
  std::vector<std::uint32_t> frontier_;
};

std::vector<Crossing> assign_seats(const Network& network, const Adjacency& edges_at,
                                   std::span<const std::uint32_t> order) {
  std::vector<std::uint8_t> vacant(kSeats);
  std::iota(vacant.rbegin(), vacant.rend(), 0);
  std::vector<std::uint8_t> seat_of(network.nodes);
  std::vector<std::uint32_t> taken(network.nodes);
  std::vector<Crossing> sweep;
  for (const std::uint32_t index : order) {
    const UndirectedEdge& edge = network.edges[index];
    Crossing crossing{{Endpoint{edge.a}, Endpoint{edge.b}}, edge.choice};
    for (Endpoint& end : crossing.ends) {
      if (end.node == kSource) continue;
      end.enters = taken[end.node] == 0;
      end.leaves = ++taken[end.node] == edges_at[end.node].size();
      if (end.enters) {
        assert(!vacant.empty() && "the order was chosen to fit");
        seat_of[end.node] = vacant.back();
        vacant.pop_back();
      }
      end.seat = seat_of[end.node];
      if (!end.enters || !network.guards[end.node]) continue;
      const Endpoint stays{end.node, end.seat};
      sweep.push_back(
          {{Endpoint{end.node, end.seat, true}, stays}, network.guards[end.node], true});
      end.enters = false;
    }
    for (const Endpoint& end : crossing.ends) {
      if (end.leaves) vacant.push_back(end.seat);
    }
    sweep.push_back(crossing);
  }
  return sweep;
}

}  // namespace

std::optional<std::vector<Crossing>> plan_sweep(const Network& network, const Budget& budget) {
  constexpr std::size_t kEdgesToTry = 50'000;  // Over all starts.
  const Adjacency edges_at(network.nodes, [&](auto add) {
    for (std::uint32_t index = 0; index < network.edges.size(); ++index) {
      add(network.edges[index].a, index);
      if (network.edges[index].b != kSource) add(network.edges[index].b, index);
    }
  });
  // Nodes of few edges tend to lie at the rim, from where a sweep has only one front.
  std::vector<std::uint32_t> starts(network.nodes);
  std::iota(starts.begin(), starts.end(), 0U);
  std::erase_if(starts, [&](std::uint32_t node) { return edges_at[node].empty(); });
  if (starts.empty()) return std::vector<Crossing>();
  std::ranges::stable_sort(starts, {}, [&](std::uint32_t node) { return edges_at[node].size(); });
  starts.resize(std::min(starts.size(), 4 + kEdgesToTry / network.edges.size()));
  std::vector<std::uint32_t> best;
  double least_cost = std::numeric_limits<double>::infinity();
  for (const std::uint32_t start : starts) {
    GreedySweep sweep(network, edges_at);
    if (!sweep.run(start, least_cost, budget)) continue;
    best = std::move(sweep.order);
    least_cost = sweep.cost;
  }
  if (best.empty()) return std::nullopt;
  return assign_seats(network, edges_at, best);
}

double guess_partitions(std::span<const Crossing> sweep) {
  constexpr double kShareMet = 0.04;  // Less than in grids and in complete graphs.
  double sum = 0;
  int seats = 0;
  for (const Crossing& crossing : sweep) {
    seats += static_cast<int>(std::ranges::count_if(crossing.ends, &Endpoint::enters));
    sum += std::pow(kGrowthPerSeat, seats);
    seats -= static_cast<int>(std::ranges::count_if(crossing.ends, &Endpoint::leaves));
  }
  return kShareMet * sum;
}

}  // namespace oddslog::frontier
