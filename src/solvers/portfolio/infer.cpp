#include "solvers/portfolio/infer.h"

#include <fmt/core.h>

#include <algorithm>

#include "problem/simplify/cone.h"
#include "problem/simplify/simplify.h"
#include "solvers/portfolio/easy.h"
#include "solvers/portfolio/hard.h"
#include "solvers/sample/sample.h"

namespace oddslog {
namespace {

void solve(const Problem& problem, std::span<Estimate> estimates, const SolverSettings& settings,
           const Context& context, const Cluster* cluster) {
  if (settings.method == Method::kSample) {
    check_evidence_cheaply(problem, settings, context);
    const std::vector<Estimate> sampled = sample(problem, settings, context);
    std::copy(sampled.begin(), sampled.end(), estimates.begin());
    return context.budget.check();
  }
  const std::vector<std::uint32_t> left = solve_easy(problem, estimates, context);
  if (left.empty() && problem.evidence.empty()) return;

  const Stopwatch clock;
  context.progress(fmt::format("simplifying {} hard answers", left.size()));
  std::vector<Literal> queries;
  queries.reserve(left.size());
  for (const std::uint32_t query : left) queries.push_back(problem.queries[query]);
  const Problem rest =
      simplify(ConeExtractor(problem.lineage).extract(queries, problem.evidence), context.budget);
  context.phase(
      "simplify", clock.seconds(),
      fmt::format("{} answers and {} observations depend on {} atoms, {} rules, {} choices",
                  left.size(), rest.evidence.size(), rest.lineage.atom_count(),
                  rest.lineage.rule_count(), rest.lineage.choice_count()));
  solve_hard(rest, {estimates, left}, settings, context, cluster);
}

}  // namespace

Inference infer(const Problem& problem, const SolverSettings& settings, const Context& context,
                const Cluster* cluster) {
  Inference result{{problem.queries.size(), Estimate()}};
  try {
    solve(problem, result.estimates, settings, context, cluster);
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    result.cut_short = error;
  }
  if (settings.method != Method::kExact || result.cut_short) return result;
  const auto inexact = std::count_if(result.estimates.begin(), result.estimates.end(),
                                     [](const Estimate& estimate) { return !estimate.exact; });
  if (inexact > 0) {
    result.cut_short =
        Error(ErrorKind::kLimit,
              {.message = fmt::format("{} of {} answers are too hard to be exact within the limits",
                                      inexact, result.estimates.size()),
               .hint = "the default method narrows their guaranteed intervals; --stats says more"});
  }
  return result;
}

}  // namespace oddslog
