#include "bounds/bounds.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "bounds/ledger.h"
#include "bounds/scheduler.h"
#include "bounds/sweep.h"
#include "sample/bits.h"
#include "sample/implied.h"
#include "sample/sampler.h"
#include "simplify/simplify.h"

namespace oddslog {
namespace {

// Conditions on the choices that the evidence decides, which changes no answer. Returns whether
// there were any.
bool fix_observed_choices(Problem& problem, const Budget& budget) {
  Lineage& lineage = problem.lineage;
  bool fixed = false;
  for (const Literal unit : sampling::implied_by(lineage, problem.evidence, budget).units) {
    if (!is_coin(lineage, unit.choice()) || choice_probability(lineage, unit) == 0) continue;
    lineage.probabilities[raw(unit.choice())] = unit.is_negative() ? 0 : 1;
    fixed = true;
  }
  return fixed;
}

class Bounder {
 public:
  Bounder(const Context& context, double seconds) : context_(context), seconds_(seconds) {}

  // A short sample comes first, to steer by and to have something if the run is stopped. The long
  // one waits until it is known which answers need it.
  void run(const Problem& problem, const BoundLimits& limits) {
    prepare(problem);
    sample_wider_than(0, 8 * sampling::kLanes, 0.05);
    bounding::Scheduler scheduler(*sweep_, *ledger_, seconds_, limits, context_);
    tighten(scheduler, 0.3);
    // Four times the worlds halve the error, and are cheap for most lineages.
    const auto worlds = 4 * sampling::worlds_needed(context_.options, problem.queries.size());
    sampling::warn_of_rare_evidence(sample_wider_than(context_.options.epsilon, worlds, 0.35),
                                    context_);
    tighten(scheduler, 1);
  }

  void collect(std::vector<Estimate>& estimates) const {
    for (std::size_t i = 0; ledger_ && i < estimates.size(); ++i) {
      estimates[i] = ledger_->estimate(i);
    }
  }

 private:
  void prepare(const Problem& problem) {
    problem_ = simplify(problem, context_.budget);
    conditioned_ = fix_observed_choices(problem_, context_.budget);
    if (conditioned_) problem_ = simplify(problem_, context_.budget);
    sweep_.emplace(problem_.lineage, context_.budget);
    ledger_.emplace(problem_, *sweep_, context_.options);
  }

  [[nodiscard]] double seconds_left() const {
    return std::min(seconds_ - clock_.seconds(), context_.budget.seconds_left());
  }

  void tighten(bounding::Scheduler& scheduler, double share_of_time) {
    try {
      scheduler.run(share_of_time * seconds_left());
    } catch (ImpossibleEvidence& impossible) {
      // Any observation may have had a part in fixing a choice.
      if (conditioned_) {
        impossible.conflict.resize(problem_.evidence.size());
        std::iota(impossible.conflict.begin(), impossible.conflict.end(), 0);
      }
      throw;
    }
  }

  // Each call draws new worlds: which answers are still wide depends on the earlier ones.
  sampling::SampleCounts sample_wider_than(double width, std::uint64_t worlds,
                                           double share_of_time) {
    std::vector<std::size_t> positions;
    std::vector<Literal> queries;
    for (std::size_t i = 0; i < problem_.queries.size(); ++i) {
      if (ledger_->bounds(i).width() <= width) continue;
      positions.push_back(i);
      queries.push_back(problem_.queries[i]);
    }
    if (queries.empty()) return {.reached_goal = true};
    const Problem wide = ConeExtractor(problem_.lineage).extract(queries, problem_.evidence);
    sampling::SampleCounts counts = sampling::count_worlds(
        wide, {.worlds = worlds, .seconds = share_of_time * seconds_left(), .stream = ++streams_},
        context_);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      ledger_->record(positions[i], counts.tallies[i]);
    }
    context_.budget.check();
    return counts;
  }

  const Stopwatch clock_;
  const Context& context_;
  double seconds_;
  Problem problem_;
  bool conditioned_ = false;
  std::optional<bounding::Sweep> sweep_;
  std::optional<bounding::Ledger> ledger_;
  std::uint32_t streams_ = 0;
};

std::string width_summary(const std::vector<Estimate>& estimates) {
  std::vector<double> widths;
  widths.reserve(estimates.size());
  for (const Estimate& estimate : estimates) widths.push_back(estimate.upper - estimate.lower);
  std::sort(widths.begin(), widths.end());
  return fmt::format("{} answers, median width {:.2g}, widest {:.2g}", widths.size(),
                     widths[widths.size() / 2], widths.back());
}

}  // namespace

std::vector<Estimate> bound(const Problem& problem, const Context& context, double seconds,
                            const BoundLimits& limits) {
  std::vector<Estimate> estimates(problem.queries.size());
  if (estimates.empty()) return estimates;
  const Stopwatch clock;
  Bounder bounder(context, seconds);
  try {
    bounder.run(problem, limits);
  } catch (const Error&) {
    if (!context.budget.stopped()) throw;
  }
  bounder.collect(estimates);
  context.phase("bound", clock.seconds(), width_summary(estimates));
  return estimates;
}

}  // namespace oddslog
