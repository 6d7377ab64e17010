#include "solvers/junction/greedy_order.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <queue>
#include <utility>

#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

// Eliminates the vertex with the smallest bag, or the least weighted fill (Kjærulff 1990). Scores
// wait in a heap, where a version tells the stale ones; only vertices near a change are rescored.
class Greedy {
 public:
  Greedy(EliminationGraph graph, const Strategy& strategy, const OrderLimits& limits,
         std::mt19937_64& random)
      : graph_(std::move(graph)),
        strategy_(strategy),
        limits_(limits),
        most_neighbours_(std::log2(std::max(limits.table, 1.0))),
        vertices_(graph_.size()) {
    for (Variable vertex = 0; vertex < graph_.size(); ++vertex) {
      const Domain domain = graph_.domains()[vertex];
      vertices_[vertex].bits = domain.is_level() ? kLevelBits : std::log2(domain.size);
      vertices_[vertex].bias = 1 + strategy.noise * static_cast<double>(random() >> 11) * 0x1p-53;
    }
  }

  Order run(double most_work, const Budget& budget) {
    const auto size = static_cast<double>(graph_.size());
    const double slowdown = graph_.size() > PairSet::kMostInMatrix ? 8 : 1;
    const double share = most_work / slowdown;
    const double per_vertex = strategy_.by_fill ? 20'000 : 1000;
    const double allowance = share + std::min(per_vertex * size, 16 * share + 1e6);
    for (const Variable vertex : strategy_.prefix) eliminate(vertex, false);
    for (Variable vertex = 0; vertex < graph_.size(); ++vertex) touch(vertex);
    while (is_in_reach() && work_ < allowance) {
      budget.check();
      for (const Variable vertex : touched_) rescore(vertex);
      touched_.clear();
      while (!queue_.empty() && queue_.top().version != vertices_[queue_.top().vertex].version) {
        queue_.pop();
      }
      if (queue_.empty()) break;
      eliminate(queue_.top().vertex, true);
    }
    order_.work = slowdown * work_;
    return std::move(order_);
  }

 private:
  static constexpr double kLevelBits = 3;  // Roughly what one more level multiplies a bag by.

  static constexpr std::uint32_t kHub = 64;
  struct Vertex {
    double bits = 0;
    double bias = 1;
    std::uint32_t version = 0;
    bool touched = false;
  };
  struct Candidate {
    double score;
    Variable vertex;
    std::uint32_t version;

    bool operator<(const Candidate& other) const {
      return std::pair(score, vertex) > std::pair(other.score, other.vertex);
    }
  };

  // When the smallest bag goes first, the many that are left will not be much smaller.
  [[nodiscard]] bool is_in_reach() const {
    const auto left = static_cast<double>(graph_.size() - order_.variables.size());
    const double to_come = strategy_.by_fill || left < 256 ? 0 : left * last_bag_ / 8;
    return order_.states + to_come <= limits_.states;
  }

  void touch(Variable vertex) {
    if (graph_.is_eliminated(vertex) || std::exchange(vertices_[vertex].touched, true)) return;
    touched_.push_back(vertex);
  }

  double bag_states(Variable vertex) {
    around_.push_back(vertex);
    const double states = count_states(around_, graph_.domains());
    around_.pop_back();
    work_ += 20 + around_.size() * around_.size();
    return states;
  }

  // The missing edges among `around_`, weighted by the sizes of their ends.
  [[nodiscard]] double fill() const {
    double total = 0;
    for (std::size_t i = 0; i < around_.size(); ++i) {
      double missing = 0;
      for (std::size_t j = 0; j < i; ++j) {
        // A product, since a branch would be unpredictable.
        const int is_missing = graph_.adjacent(around_[i], around_[j]) ? 0 : 1;
        missing += is_missing * vertices_[around_[j]].bits;
      }
      total += missing * vertices_[around_[i]].bits;
    }
    return total;
  }

  void rescore(Variable vertex) {
    Vertex& state = vertices_[vertex];
    state.touched = false;
    ++state.version;
    if (graph_.degree(vertex) > most_neighbours_) return;
    graph_.neighbours(vertex, around_);
    const double states = bag_states(vertex);
    if (states > limits_.states) return;
    if (states > limits_.table && count_states(around_, graph_.domains()) > limits_.table) return;
    double score = std::log2(states);
    if (strategy_.by_fill) {
      const double added = fill();
      score = added + score / 16;
      if (added == 0) score -= 1e3;  // Its bag is part of every order.
    }
    if (score > 0) {
      score *= state.bias;
      if (!strategy_.layers.empty()) score += 1e6 * strategy_.layers[vertex];
    }
    queue_.push({score, vertex, state.version});
  }

  // A new edge lowers the fill of the vertices next to both its ends.
  void touch_common_neighbours(Variable a, Variable b) {
    if (graph_.degree(a) > graph_.degree(b)) std::swap(a, b);
    if (graph_.degree(a) > kHub) return;
    graph_.neighbours(a, beyond_);
    work_ += 2 * beyond_.size();
    for (const Variable vertex : beyond_) {
      if (graph_.adjacent(vertex, b)) touch(vertex);
    }
  }

  void eliminate(Variable vertex, bool track) {
    assert(!graph_.is_eliminated(vertex) && "a stale score came to the top");
    graph_.neighbours(vertex, around_);
    order_.variables.push_back(vertex);
    last_bag_ = bag_states(vertex);
    order_.states += last_bag_;
    ++vertices_[vertex].version;
    vertices_[vertex].touched = true;
    for (std::size_t i = 0; track && i < around_.size(); ++i) {
      touch(around_[i]);
      for (std::size_t j = 0; strategy_.by_fill && j < i; ++j) {
        if (!graph_.adjacent(around_[i], around_[j])) {
          touch_common_neighbours(around_[i], around_[j]);
        }
      }
    }
    graph_.eliminate(vertex, around_);
  }

  EliminationGraph graph_;
  const Strategy& strategy_;
  OrderLimits limits_;
  double most_neighbours_;
  std::vector<Vertex> vertices_;
  std::priority_queue<Candidate> queue_;
  std::vector<Variable> touched_;
  std::vector<Variable> around_;
  std::vector<Variable> beyond_;
  Order order_;
  double last_bag_ = 0;
  double work_ = 0;
};

}  // namespace

Order greedy_order(EliminationGraph graph, const Strategy& strategy, const OrderLimits& limits,
                   double most_work, std::mt19937_64& random, const Budget& budget) {
  return Greedy(std::move(graph), strategy, limits, random).run(most_work, budget);
}

}  // namespace oddslog::junction
