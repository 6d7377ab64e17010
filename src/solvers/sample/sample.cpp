#include "solvers/sample/sample.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "problem/simplify/observe.h"
#include "problem/simplify/simplify.h"
#include "solvers/sample/bits.h"
#include "solvers/sample/sampler.h"
#include "solvers/sample/solver.h"
#include "solvers/solver/doubts.h"

namespace oddslog {
namespace {

void warn_of_rare_evidence(std::span<const Estimate> estimates,
                           const sampling::SampleCounts& counts, const SolverSettings& settings,
                           const Context& context) {
  const auto is_wide = [&](const Estimate& estimate) {
    return estimate.sampled_high - estimate.sampled_low > 2 * settings.epsilon;
  };
  if (counts.fewest_passed >= counts.drawn / 4) return;
  if (std::ranges::none_of(estimates, is_wide)) return;
  context.warn(
      {.message = fmt::format("the evidence is rare: {} of {} independent worlds agree with it",
                              counts.fewest_passed, counts.drawn),
       .hint = "sampled intervals are wider than --epsilon; a larger --effort draws more"});
}

}  // namespace

std::vector<Estimate> sample(const Problem& problem, const SolverSettings& settings,
                             const Context& context) {
  std::vector<Estimate> estimates(problem.queries.size());
  if (estimates.empty()) return estimates;
  const Stopwatch clock;
  const std::uint64_t needed = sampling::worlds_needed(settings, estimates.size());
  try {
    const Problem simple = observed(simplify(problem, context.budget), context.budget);
    // Without room for one batch there is no answer, so the run must end as out of memory.
    const Lineage& lineage = simple.lineage;
    context.budget.reserve(2 * sizeof(sampling::Bits) *
                           (lineage.atom_count() + lineage.choice_count()));
    const sampling::SampleGoal goal{.worlds = needed,
                                    .seconds = settings.effort,
                                    .worlds_in_any_case = needed,
                                    .worlds_of_use = sampling::fewest_worlds(settings),
                                    .seed = settings.seed};
    const sampling::SampleCounts counts = sampling::count_worlds(simple, goal, context);
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      estimates[i] = sampling::estimate_from(counts.tallies[i], settings.confidence);
    }
    SolverSettings counted = settings;
    counted.method = Method::kSample;
    kChainSolver.make(simple, counted, context)->work({settings.effort}, estimates);
    kSplittingSolver.make(simple, counted, context)->work({settings.effort / 2}, estimates);
    context.budget.check();
    if (counts.misses_evidence || !shows_evidence(simple, estimates)) {
      warn_of_unseen_evidence(context);
    } else {
      warn_of_rare_evidence(estimates, counts, settings, context);
    }
    warn_of_disagreement(estimates, context);
    context.phase("sample", clock.seconds(), fmt::format("{} worlds", counts.drawn));
  } catch (const Error&) {
    if (!context.budget.stopped()) throw;
  }
  return estimates;
}

}  // namespace oddslog
