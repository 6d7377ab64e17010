#include "solvers/bounds/flow.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <queue>
#include <span>

namespace oddslog::bounding {
namespace {

// Raising a factor only weakens the bound, so both of these are safe.
constexpr double kLeastFactor = 1e-30;
constexpr double kNegligibleFlow = 2e-3;

// Relative errors of the factors add up, since no step multiplies a flow.
constexpr double kErrorPerArc = 1e-14;

// A strong flow is spread first, since one route would waste it. A weak one is moved only once
// those from further away have joined it.
constexpr double kSpreading = 0.5;

}  // namespace

Anchors::Anchors(const RuleGraph& graph, const Budget& budget)
    : graph_(&graph), is_anchor_(graph.size(), false) {
  add(RuleGraph::kSource, budget);
}

// Settles the most promising node first. The walker takes the best open arc from a settled one.
void Anchors::add(std::uint32_t node, const Budget& budget) {
  constexpr double kStepLoss = 0.999;  // Breaks ties in favour of short ways.
  is_anchor_[node] = true;
  promises_.assign(graph_->size(), 0);
  std::vector<std::vector<std::pair<double, double>>> offers(graph_->size());
  std::vector<bool> is_settled(graph_->size(), false);
  std::priority_queue<std::pair<double, std::uint32_t>> agenda;
  for (std::uint32_t i = 0; i < graph_->size(); ++i) {
    if (has(i)) agenda.emplace(1, i);
  }
  for (; !agenda.empty(); budget.check()) {
    const auto [promise, tail] = agenda.top();
    agenda.pop();
    if (is_settled[tail]) continue;
    is_settled[tail] = true;
    promises_[tail] = promise;
    for (const RuleGraph::HalfArc arc : graph_->outlets[tail]) {
      constexpr std::size_t kMostOffers = 32;
      auto& own = offers[arc.end];
      if (is_settled[arc.end] || own.size() == kMostOffers) continue;
      const std::pair offer(promise, arc.probability);
      own.insert(std::ranges::lower_bound(own, offer), offer);
      double chance = 0;
      for (const auto& [then, open] : own) chance += open * (then - chance);
      agenda.emplace(kStepLoss * chance, arc.end);
    }
  }
}

double Flow::lower_bound(const RuleGraph& graph, const Anchors& anchors, std::uint32_t target,
                         unsigned passes, const Budget& budget) {
  if (anchors.has(target)) return 1;
  graph_ = &graph;
  anchors_ = &anchors;
  for (const std::uint32_t node : seen_) nodes_[node] = {};
  seen_.clear();
  nodes_.resize(std::max(nodes_.size(), graph.size()));
  double best = pass(target, budget);
  for (unsigned i = 1; i < passes; ++i) {
    learn();
    best = std::max(best, pass(target, budget));
  }
  return best;
}

Flow::Node& Flow::see(std::uint32_t node) {
  Node& state = nodes_[node];
  if (!state.is_seen) {
    state = {.promise = anchors_->promise(node), .is_seen = true};
    seen_.push_back(node);
  }
  return state;
}

double Flow::pass(std::uint32_t target, const Budget& budget) {
  removed_.clear();
  used_.clear();
  see(target).factor = 0;
  agenda_.assign(1, {0, target});
  double miss = 1;
  while (!agenda_.empty()) {
    budget.check();
    std::ranges::pop_heap(agenda_);
    const std::uint32_t node = agenda_.back().second;
    agenda_.pop_back();
    if (!nodes_[node].is_removed) miss *= remove(node);
  }
  return std::max(0.0, 1 - miss - kErrorPerArc * static_cast<double>(used_.size()));
}

// Returns the factor that goes to the anchors.
double Flow::remove(std::uint32_t node) {
  assert(!anchors_->has(node) && "an anchor keeps what it gets");
  nodes_[node].is_removed = true;
  const std::size_t first = used_.size();
  removed_.emplace_back(node, first);
  for (const RuleGraph::HalfArc arc : graph_->inlets[node]) {
    if (!see(arc.end).is_removed) used_.push_back(arc);
  }
  const std::span arcs = std::span(used_).subspan(first);
  std::ranges::sort(arcs, std::greater(), [&](auto arc) { return nodes_[arc.end].promise; });

  const double own = nodes_[node].factor = std::max(nodes_[node].factor, kLeastFactor);
  double arrived = 1;
  double closed = 1;
  double before = 1;
  for (const RuleGraph::HalfArc arc : arcs) {
    closed *= 1 - arc.probability;
    const double after = own + (1 - own) * closed;
    const double ratio = after / std::exchange(before, after);
    assert(ratio > 0 && ratio <= 1 && "a flow is finite, and never negative");
    double& factor = anchors_->has(arc.end) ? arrived : nodes_[arc.end].factor;
    factor *= ratio;
    if (anchors_->has(arc.end) || factor > 1 - kNegligibleFlow) continue;
    agenda_.emplace_back(kSpreading * (1 - factor) - anchors_->promise(arc.end), arc.end);
    std::ranges::push_heap(agenda_);
  }
  return arrived;
}

// Differentiates the last pass in reverse, and clears its factors.
void Flow::learn() {
  constexpr double kDamping = 0.4;
  for (const std::uint32_t node : seen_) nodes_[node].slope = anchors_->promise(node);
  for (std::size_t end = used_.size(); !removed_.empty(); removed_.pop_back()) {
    const auto [node, first] = removed_.back();
    const double own = nodes_[node].factor;
    double closed = 1;
    double before = 0;
    double slope = 0;
    for (const auto arc : std::span(used_).subspan(first, std::exchange(end, first) - first)) {
      closed *= 1 - arc.probability;
      const double after = own * (1 - closed) / (own + (1 - own) * closed);
      slope += (after - std::exchange(before, after)) * nodes_[arc.end].slope;
    }
    nodes_[node].slope = slope;
  }
  for (const std::uint32_t node : seen_) {
    Node& state = nodes_[node];
    state = {.promise = state.promise + kDamping * (state.slope - state.promise), .is_seen = true};
  }
}

}  // namespace oddslog::bounding
