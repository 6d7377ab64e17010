#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "base/sort_unique.h"
#include "problem/simplify/parts.h"
#include "solvers/bounds/flow.h"
#include "solvers/bounds/interval.h"
#include "solvers/bounds/solver.h"
#include "solvers/solver/estimates.h"

namespace oddslog {
namespace {

using bounding::RuleGraph;

// Bounds all the targets of one network, and shares the hard part of the way among them.
//
// A flow leaks on a long way, though in a large network that way is nearly sure to be open. So
// nodes that are all but certainly reached become anchors, one by one. By Harris's inequality
//     P(target and the anchors are reached) >= P(anchors are reached) * P(target is, from them),
// where the first factor, `held`, comes from the same inequality for each anchor in turn. An anchor
// thus costs every target a little, and shortens the way for those near it. The targets are bounded
// anew before the cost rises much, and each keeps its best bound.
//
// `contract` also gains from what is all but certain, but only if it is so within two arcs and both
// ways, and costs a thousand times less than anchors may. A network of weak edges has no such core.
class Anchoring {
 public:
  Anchoring(RuleGraph graph, double seconds, const Context& context,
            std::span<bounding::Flow> flows)
      : graph_(std::move(graph)),
        seconds_(seconds),
        context_(context),
        flows_(flows),
        anchors_(graph_, context.budget),
        reach_(graph_.size(), 0),
        lower_(graph_.size(), 0) {
    for (const RuleGraph::Target target : graph_.targets) pending_.push_back(target.node);
  }

  [[nodiscard]] const RuleGraph& graph() const { return graph_; }
  [[nodiscard]] double lower(std::uint32_t node) const { return lower_[node]; }

  // Does a little work. Returns false once there is no more.
  bool step() {
    if (!candidates_.empty() && !can_afford_anchors()) return false;
    if (!pending_.empty()) {
      bound_some();
      return true;
    }
    if (candidates_.empty()) return find_candidates();
    rank_candidates();
    const std::uint32_t best = candidates_[0];
    const double held = merit(best) > 0 ? held_ * reach_[best] : 0;
    if (is_stale_ && held < kStaleShare * surveyed_) {
      survey(held);
      return true;
    }
    if (held < kLeastHeld) return false;
    add_anchor(best);
    return true;
  }

 private:
  static constexpr double kLeastHeld = 0.7;
  static constexpr double kStaleShare = 0.96;
  static constexpr unsigned kAnchorPasses = 8;
  static constexpr std::size_t kFew = 24;

  void bound_some() {
    const Stopwatch clock;
    // A step must be short, however large the graph.
    constexpr double kStepSeconds = 0.01;
    const std::size_t count =
        flows_.size() * (flow_count_ > 0 && kFew * seconds_per_flow() < kStepSeconds ? kFew : 1);
    const auto some = std::span(pending_).last(std::min(pending_.size(), count));
    std::vector<double> found(some.size());
    context_.workers.for_each(some.size(), [&](std::size_t i, unsigned worker) {
      found[i] = flows_[worker].lower_bound(graph_, anchors_, some[i], 1, context_.budget);
    });
    for (std::size_t i = 0; i < some.size(); ++i) record(some[i], found[i]);
    pending_.resize(pending_.size() - some.size());
    flow_seconds_ += clock.seconds();
    flow_count_ += some.size();
  }

  void record(std::uint32_t node, double reach) {
    reach_[node] = std::max(reach_[node], reach);
    lower_[node] =
        std::max(lower_[node], bounding::Interval{held_ * reach_[node]}.widened(1e-15).lower);
  }

  [[nodiscard]] double seconds_per_flow() const {
    return flow_seconds_ / static_cast<double>(flow_count_);
  }
  [[nodiscard]] bool can_afford_anchors() const {
    constexpr double kSurveys = 10;
    return kSurveys * seconds_per_flow() * static_cast<double>(candidates_.size()) < seconds_;
  }

  // Returns whether there are any.
  bool find_candidates() {
    constexpr double kMostClosed = 0.005;
    for (std::uint32_t node = 0; node < graph_.size(); ++node) {
      double closed = 1;
      for (const RuleGraph::HalfArc arc : graph_.inlets[node]) closed *= 1 - arc.probability;
      if (closed < kMostClosed) candidates_.push_back(node);
    }
    pending_ = candidates_;
    return !candidates_.empty();
  }

  // What it would gain over a lone walker, for what it would cost.
  [[nodiscard]] double merit(std::uint32_t node) const {
    constexpr double kLeastGain = 0.05;
    const double gain = reach_[node] - anchors_.promise(node);
    return gain < kLeastGain ? 0 : gain * gain / (1 - reach_[node] + 1e-4);
  }

  void rank_candidates() {
    std::ranges::stable_sort(candidates_, std::greater(), [&](auto node) { return merit(node); });
  }

  void survey(double next_held) {
    pending_ = candidates_;
    for (const RuleGraph::Target target : graph_.targets) pending_.push_back(target.node);
    sort_unique(pending_);
    surveyed_ = next_held;
    is_stale_ = false;
  }

  // Then looks again at the best candidates, and at those next to it.
  void add_anchor(std::uint32_t node) {
    record(node, flows_[0].lower_bound(graph_, anchors_, node, kAnchorPasses, context_.budget));
    held_ = bounding::Interval{held_ * reach_[node]}.widened(1e-15).lower;
    anchors_.add(node, context_.budget);
    is_stale_ = true;
    pending_.assign(candidates_.data(), candidates_.data() + std::min(candidates_.size(), kFew));
    for (const RuleGraph::HalfArc arc : graph_.outlets[node]) {
      if (pending_.size() < 3 * kFew) pending_.push_back(arc.end);
    }
  }

  const RuleGraph graph_;
  const double seconds_;  // That it may plan to take.
  const Context& context_;
  std::span<bounding::Flow> flows_;  // By worker.
  bounding::Anchors anchors_;
  double held_ = 1;  // At most the probability that all the anchors are reached.

  std::vector<double> reach_;  // By node: at most its probability given the anchors.
  std::vector<double> lower_;  // At most its probability.
  std::vector<std::uint32_t> candidates_;
  std::vector<std::uint32_t> pending_;
  double surveyed_ = 1;    // `held_` just after the last survey.
  bool is_stale_ = false;  // There are anchors that no survey has used.
  double flow_seconds_ = 0;
  std::size_t flow_count_ = 0;
};

class FlowSolver : public Solver {
 public:
  FlowSolver(const Problem& problem, const SolverSettings& settings, const Context& context)
      : problem_(problem), context_(context), flows_(context.workers.size()) {
    std::vector<AtomId> atoms;
    for (const Part& part : parts_by_evidence(problem)) {
      for (const std::uint32_t query : part.queries) {
        if (!part.evidence.empty() || problem.queries[query].is_choice()) continue;
        queries_.push_back(query);
        atoms.push_back(problem.queries[query].atom());
      }
    }
    if (atoms.empty()) return;
    waiting_ = bounding::rule_graphs(problem.lineage, atoms, context.budget);
    seconds_each_ = settings.effort / static_cast<double>(waiting_.size());
  }

  [[nodiscard]] double forecast() const override {
    return waiting_.empty() && !current_ ? kForever : 0;
  }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    const Stopwatch clock;
    const auto run = [&] {
      while (forecast() < kForever && clock.seconds() < turn.seconds) step(estimates);
    };
    work_and_report(run, [&] { report(estimates); });
    return false;
  }

 private:
  void step(std::span<Estimate> estimates) {
    if (!current_) {
      current_.emplace(std::move(waiting_.back()), seconds_each_, context_, flows_);
      waiting_.pop_back();
      context_.progress(
          fmt::format("bounding: {} answers in a network", current_->graph().targets.size()));
    }
    if (current_->step()) return;
    report(estimates);
    current_.reset();
  }

  void report(std::span<Estimate> estimates) const {
    if (!current_) return;
    for (const RuleGraph::Target target : current_->graph().targets) {
      const std::uint32_t query = queries_[target.position];
      const double lower = current_->lower(target.node);
      const bounding::Interval bounds = problem_.queries[query].is_negative()
                                            ? bounding::Interval{0, 1 - lower}.widened(1e-15)
                                            : bounding::Interval{lower, 1};
      narrow(estimates[query], {.lower = bounds.lower, .upper = bounds.upper});
    }
  }

  const Problem& problem_;
  const Context& context_;
  std::vector<bounding::Flow> flows_;
  std::vector<std::uint32_t> queries_;  // By position among the targets.
  std::vector<RuleGraph> waiting_;
  double seconds_each_ = 0;
  std::optional<Anchoring> current_;
};

}  // namespace

const SolverKind kFlowSolver{"flows", make_solver<FlowSolver>};

}  // namespace oddslog
