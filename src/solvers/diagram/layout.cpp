#include "solvers/diagram/layout.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>
#include <utility>

#include "base/grouped.h"
#include "base/ids.h"

namespace oddslog {
namespace {

using Vertices = std::vector<std::uint32_t>;

Adjacency incident_edges(const Hypergraph& graph) {
  return {graph.vertices, [&](auto add) {
            for (std::uint32_t edge = 0; edge < graph.edges(); ++edge) {
              for (const std::uint32_t pin : graph.edge(edge)) add(pin, edge);
            }
          }};
}

// Only vertices in several edges can be on a frontier. A large edge links each to the next few.
Adjacency shared_neighbours(const Hypergraph& graph, const Adjacency& edges_of) {
  constexpr std::size_t kReach = 3;
  std::vector<Arc> pairs;
  Vertices shared;
  for (std::uint32_t edge = 0; edge < graph.edges(); ++edge) {
    shared.clear();
    for (const std::uint32_t pin : graph.edge(edge)) {
      if (edges_of[pin].size() > 1) shared.push_back(pin);
    }
    for (std::size_t i = 1; i < shared.size(); ++i) {
      for (std::size_t j = i - std::min(i, kReach); j < i; ++j) {
        pairs.push_back({shared[i], shared[j]});
        pairs.push_back({shared[j], shared[i]});
      }
    }
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return adjacency(graph.vertices, pairs);
}

// By edge: whether its body has shared vertices, none of which reads its head in turn.
std::vector<bool> one_way_edges(const Hypergraph& graph, const Adjacency& edges_of) {
  const auto for_each_read = [&](auto visit) {
    for (std::uint32_t edge = 0; edge < graph.edges(); ++edge) {
      for (const std::uint32_t pin : graph.edge(edge)) {
        if (pin != graph.heads[edge] && edges_of[pin].size() > 1) visit(edge, pin);
      }
    }
  };
  std::vector<Arc> reads;
  std::vector<bool> one_way(graph.edges());
  for_each_read([&](std::uint32_t edge, std::uint32_t pin) {
    reads.push_back({graph.heads[edge], pin});
    one_way[edge] = true;
  });
  std::sort(reads.begin(), reads.end());
  for_each_read([&](std::uint32_t edge, std::uint32_t pin) {
    if (std::binary_search(reads.begin(), reads.end(), Arc{pin, graph.heads[edge]})) {
      one_way[edge] = false;
    }
  });
  return one_way;
}

// Orders a connected graph greedily: next comes the vertex that widens the frontier least.
class FrontierSearch {
 public:
  FrontierSearch(const Adjacency& neighbours, std::uint32_t vertices, const Budget& budget)
      : neighbours_(neighbours), budget_(budget), states_(vertices) {}

  // Tries again, from other starts, while that is cheap beside the diagrams it may save.
  void improve(Vertices& order) {
    constexpr double kWorkForAll = 1 << 19;
    constexpr std::uint32_t kMostTries = 512;
    const Vertices members = order;
    double size = 0;
    for (const std::uint32_t vertex : members) size += neighbours_[vertex].size() + 1;
    double best = sweep(members, members.back(), 0, order);
    Vertices other;
    for (std::uint32_t attempt = 1; attempt < kMostTries && attempt * size < best; ++attempt) {
      if (attempt > 1 && (work_ += size) > kWorkForAll) break;
      const std::uint32_t start = attempt == 1 ? members.back() : members[attempt % members.size()];
      if (const double cost = sweep(members, start, attempt, other); cost < best) {
        best = cost;
        order.swap(other);
      }
    }
  }

 private:
  struct State {
    std::uint32_t open = 0;    // Neighbours not yet placed.
    std::uint32_t closes = 0;  // Placed vertices that wait for this one alone.
    std::uint32_t tie = 0;
    bool placed = false;
  };
  // The greatest comes next: gain, placed neighbours, tie, vertex.
  using Candidate = std::tuple<std::int32_t, std::uint32_t, std::uint32_t, std::uint32_t>;

  // Ties go depth first in attempt 0, which suits trees, breadth first in attempt 1, which suits
  // grids, and then by chance. A vertex's standing only rises, so stale entries come out last.
  void offer(std::uint32_t vertex) {
    State& state = states_[vertex];
    ++clock_;
    if (attempt_ == 0) state.tie = clock_;
    if (attempt_ == 1) state.tie = std::max(state.tie, ~clock_);
    if (attempt_ > 1) state.tie = mix_hash(mix_hash(mix_hash(0, attempt_), vertex), 0) >> 32;
    candidates_.emplace(static_cast<std::int32_t>(state.closes) - (state.open > 0 ? 1 : 0),
                        neighbours_[vertex].size() - state.open, state.tie, vertex);
  }

  void credit_last_neighbour(std::uint32_t vertex) {
    if (states_[vertex].open != 1) return;
    for (const std::uint32_t next : neighbours_[vertex]) {
      if (states_[next].placed) continue;
      ++states_[next].closes;
      offer(next);
    }
  }

  // Returns a guess at the size of a diagram in that order.
  double sweep(const Vertices& members, std::uint32_t start, std::uint32_t attempt,
               Vertices& order) {
    constexpr int kWidestCounted = 400;
    for (const std::uint32_t vertex : members) {
      states_[vertex] = {.open = static_cast<std::uint32_t>(neighbours_[vertex].size())};
    }
    attempt_ = attempt;
    clock_ = 0;
    order.clear();
    double cost = 0;
    int frontier = 0;
    for (offer(start); !candidates_.empty();) {
      const std::uint32_t vertex = std::get<3>(candidates_.top());
      candidates_.pop();
      if (std::exchange(states_[vertex].placed, true)) continue;
      budget_.check();
      order.push_back(vertex);
      cost += std::ldexp(1, 2 * std::min(frontier, kWidestCounted));
      frontier += (states_[vertex].open > 0 ? 1 : 0) - static_cast<int>(states_[vertex].closes);
      for (const std::uint32_t next : neighbours_[vertex]) {
        --states_[next].open;
        states_[next].placed ? credit_last_neighbour(next) : offer(next);
      }
      credit_last_neighbour(vertex);
    }
    return cost;
  }

  const Adjacency& neighbours_;
  const Budget& budget_;
  std::vector<State> states_;
  std::priority_queue<Candidate> candidates_;
  std::uint32_t attempt_ = 0;
  std::uint32_t clock_ = 0;
  double work_ = 0;
};

// In breadth-first order, so the last is far from the first and makes a good start.
void find_connected(const Adjacency& neighbours, std::uint32_t start, std::vector<bool>& seen,
                    Vertices& found) {
  found.assign(1, start);
  seen[start] = true;
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const std::uint32_t next : neighbours[found[i]]) {
      if (!seen[next]) found.push_back(next);
      seen[next] = true;
    }
  }
}

}  // namespace

void Hypergraph::close_edge(std::uint32_t head) {
  heads.push_back(head);
  pins.push_back(head);
  const auto begin = pins.begin() + first_pin.back();
  std::sort(begin, pins.end());
  pins.erase(std::unique(begin, pins.end()), pins.end());
  first_pin.push_back(pins.size());
}

// The vertices that belong to one edge alone follow the last of its shared ones, and of several
// such edges, those that began first come first. A one-way edge does not wait for its head: all
// that must then be remembered of the head's edges is whether one has fired.
void lay_out(const Hypergraph& graph, const Budget& budget,
             FunctionRef<void(std::span<std::uint32_t>)> visit) {
  const Adjacency edges_of = incident_edges(graph);
  const Adjacency neighbours = shared_neighbours(graph, edges_of);
  const auto is_shared = [&](std::uint32_t vertex) { return edges_of[vertex].size() > 1; };
  const std::vector<bool> one_way = one_way_edges(graph, edges_of);
  const auto waits_for = [&](std::uint32_t edge, std::uint32_t vertex) {
    return is_shared(vertex) && !(one_way[edge] && vertex == graph.heads[edge]);
  };
  Vertices waiting(graph.edges());  // For how many shared vertices.
  Vertices began(graph.edges(), UINT32_MAX);
  Vertices order;
  for (std::uint32_t edge = 0; edge < graph.edges(); ++edge) {
    const auto pins = graph.edge(edge);
    for (const std::uint32_t pin : pins) waiting[edge] += waits_for(edge, pin) ? 1 : 0;
    if (waiting[edge] > 0) continue;
    order.assign(pins.begin(), pins.end());
    visit(order);
  }

  FrontierSearch search(neighbours, graph.vertices, budget);
  std::vector<bool> seen(graph.vertices);
  Vertices shared;
  std::vector<Arc> finished;
  for (std::uint32_t start = 0; start < graph.vertices; ++start) {
    if (seen[start] || !is_shared(start)) continue;
    find_connected(neighbours, start, seen, shared);
    if (shared.size() > 2) search.improve(shared);
    order.clear();
    for (const std::uint32_t vertex : shared) {
      finished.clear();
      for (const std::uint32_t edge : edges_of[vertex]) {
        began[edge] = std::min<std::uint32_t>(began[edge], order.size());
        if (waits_for(edge, vertex) && --waiting[edge] == 0)
          finished.push_back({began[edge], edge});
      }
      order.push_back(vertex);
      std::sort(finished.begin(), finished.end());
      for (const auto& [place, edge] : finished) {
        const auto pins = graph.edge(edge);
        std::remove_copy_if(pins.begin(), pins.end(), std::back_inserter(order), is_shared);
      }
    }
    visit(order);
  }
}

}  // namespace oddslog
