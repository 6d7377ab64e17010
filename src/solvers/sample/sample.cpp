#include "solvers/sample/sample.h"

#include <fmt/core.h>

#include "problem/simplify/observe.h"
#include "problem/simplify/simplify.h"
#include "solvers/sample/bits.h"
#include "solvers/sample/sampler.h"

namespace oddslog {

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
    const sampling::SampleCounts counts = sampling::count_worlds(simple,
                                                                 {.worlds = needed,
                                                                  .seconds = settings.effort,
                                                                  .worlds_in_any_case = needed,
                                                                  .seed = settings.seed},
                                                                 context);
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      estimates[i] = sampling::estimate_from(counts.tallies[i], settings.confidence);
    }
    sampling::warn_of_rare_evidence(counts, context);
    context.phase("sample", clock.seconds(), fmt::format("{} worlds", counts.drawn));
  } catch (const Error&) {
    if (!context.budget.stopped()) throw;
  }
  return estimates;
}

}  // namespace oddslog
