#include "solvers/bounds/bounds.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "problem/simplify/simplify.h"
#include "solvers/bounds/ledger.h"
#include "solvers/bounds/scheduler.h"
#include "solvers/bounds/sweep.h"
#include "solvers/sample/bits.h"
#include "solvers/sample/observe.h"
#include "solvers/sample/sampler.h"

namespace oddslog {
namespace {

class Bounder {
 public:
  Bounder(const SolverSettings& settings, const Context& context, double seconds)
      : settings_(settings), context_(context), seconds_(seconds) {}

  // A short sample comes first, to steer by and to have something if the run is stopped. The long
  // one waits until it is known which answers need it.
  void run(const Problem& problem, const BoundLimits& limits) {
    problem_ = sampling::observed(limits.simplifies ? simplify(problem, context_.budget) : problem,
                                  context_.budget);
    sweep_.emplace(problem_.lineage, context_.budget);
    ledger_.emplace(problem_, *sweep_, settings_);
    const Stopwatch pilot_clock;
    const auto pilot =
        sample_wider_than(0, 8 * sampling::kLanes, std::min(0.5, 0.05 * seconds_left()));
    const double pilot_seconds = pilot_clock.seconds();
    bounding::Scheduler scheduler(*sweep_, *ledger_, seconds_, limits, settings_, context_);
    scheduler.run(0.3 * seconds_left());
    // Twice what --method sample would draw, if time allows.
    const auto worlds = 2 * sampling::worlds_needed(settings_, problem.queries.size());
    const double share = 0.4 * seconds_left();
    const auto full = share > pilot_seconds ? sample_wider_than(settings_.epsilon, worlds, share)
                                            : sampling::SampleCounts{};
    scheduler.run(seconds_left());
    // If the timeout is nearer than the effort's end, it is what ends the run.
    scheduler.run(seconds_ - clock_.seconds());
    if (full.drawn > 0 || !ledger_->evidence_is_possible()) {
      sampling::warn_of_rare_evidence(full.drawn > 0 ? full : pilot, context_);
    }
  }

  void collect(std::vector<Estimate>& estimates) const {
    for (std::size_t i = 0; ledger_ && i < estimates.size(); ++i) {
      estimates[i] = ledger_->estimate(i);
    }
  }

 private:
  [[nodiscard]] double seconds_left() const {
    return std::min(seconds_ - clock_.seconds(), context_.budget.seconds_left());
  }

  // Each call draws new worlds: which answers are still wide depends on the earlier ones.
  sampling::SampleCounts sample_wider_than(double width, std::uint64_t worlds, double seconds) {
    std::vector<std::size_t> positions;
    std::vector<Literal> queries;
    for (std::size_t i = 0; i < problem_.queries.size(); ++i) {
      if (ledger_->bounds(i).width() <= width) continue;
      positions.push_back(i);
      queries.push_back(problem_.queries[i]);
    }
    if (queries.empty()) return {};
    const Problem wide = ConeExtractor(problem_.lineage).extract(queries, problem_.evidence);
    sampling::SampleCounts counts = sampling::count_worlds(
        wide, {.worlds = worlds, .seconds = seconds, .seed = settings_.seed, .stream = ++streams_},
        context_);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      ledger_->record(positions[i], counts.tallies[i]);
    }
    context_.budget.check();
    return counts;
  }

  const Stopwatch clock_;
  const SolverSettings& settings_;
  const Context& context_;
  double seconds_;
  Problem problem_;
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

std::vector<Estimate> bound(const Problem& problem, const SolverSettings& settings,
                            const Context& context, double seconds, const BoundLimits& limits) {
  std::vector<Estimate> estimates(problem.queries.size());
  if (estimates.empty()) return estimates;
  const Stopwatch clock;
  Bounder bounder(settings, context, seconds);
  try {
    bounder.run(problem, limits);
  } catch (const ImpossibleEvidence&) {
    // Each observation may have helped to simplify the others.
    ImpossibleEvidence all;
    all.conflict.resize(problem.evidence.size());
    std::iota(all.conflict.begin(), all.conflict.end(), 0);
    throw ImpossibleEvidence(std::move(all));
  } catch (const Error&) {
    if (!context.budget.stopped()) throw;
  }
  bounder.collect(estimates);
  context.phase("bound", clock.seconds(), width_summary(estimates));
  return estimates;
}

}  // namespace oddslog
