#include "solvers/portfolio/infer.h"

#include <fmt/format.h>

#include <algorithm>

#include "problem/simplify/simplify.h"
#include "solvers/diagram/easy.h"
#include "solvers/portfolio/anytime.h"
#include "solvers/portfolio/offload.h"
#include "solvers/sample/sample.h"
#include "solvers/solver/doubts.h"

namespace oddslog {
namespace {

void report_widths(const Workload& workload, double seconds) {
  std::vector<double> widths;
  for (const Estimate& estimate : workload.estimates) {
    if (!estimate.exact) widths.push_back(estimate.upper - estimate.lower);
  }
  if (widths.empty()) return;
  std::ranges::sort(widths);
  workload.context.phase(
      "bound", seconds,
      fmt::format("{} answers are too hard to be exact within the effort and the memory; median "
                  "width {:.2g}, widest {:.2g}",
                  widths.size(), widths[widths.size() / 2], widths.back()));
}

// Exact answers from the cheapest up, then bounds and estimates for the rest.
void share_effort(const Workload& workload, const Cluster* cluster) {
  Anytime anytime(workload);
  RaceResult left = race(workload, cluster != nullptr, [&](const std::vector<Part>& open) {
    anytime.run(open, tuning::kLeastAnytimeSeconds);
  });
  if (cluster != nullptr) return offload(workload, left, *cluster);

  if (std::erase_if(left.unsolved, [](const Part& part) { return part.queries.empty(); }) > 0) {
    workload.context.warn({.message = "some of the evidence is too hard to be checked; no answer "
                                      "depends on it, and the answers assume that it is possible"});
  }
  const Stopwatch clock;
  const double seconds = workload.is_patient() ? 0 : workload.effort_left();
  anytime.run(left.unsolved, std::max(tuning::kLeastAnytimeSeconds, seconds));
  report_widths(workload, clock.seconds());
}

// Sampling cannot tell impossible evidence from rare evidence, so a cheap proof is tried first.
void solve_by_sampling(const Problem& problem, std::span<Estimate> estimates, const Roster& roster,
                       const SolverSettings& settings, const Context& context) {
  if (!problem.evidence.empty()) {
    const Problem seen =
        simplify(ConeExtractor(problem.lineage).extract({}, problem.evidence), context.budget);
    race({seen, {}, roster, settings, context}, true, [](const std::vector<Part>&) {});
  }
  std::ranges::copy(sample(problem, settings, context), estimates.begin());
}

void solve_by_portfolio(const Problem& problem, std::span<Estimate> estimates, const Roster& roster,
                        const SolverSettings& settings, const Context& context,
                        const Cluster* cluster) {
  if (roster.tries_easy) solve_easy(problem, estimates, context);
  std::vector<std::size_t> places;
  std::vector<Literal> queries;
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (estimates[i].exact) continue;
    places.push_back(i);
    queries.push_back(problem.queries[i]);
  }
  if (queries.empty() && problem.evidence.empty()) return;

  const Stopwatch clock;
  context.progress(fmt::format("simplifying {} hard answers", queries.size()));
  const double seconds =
      settings.method == Method::kExact
          ? kForever
          : std::max(tuning::kLeastSimplifySeconds, tuning::kSimplifyShare * settings.effort);
  const Problem hard = simplify(ConeExtractor(problem.lineage).extract(queries, problem.evidence),
                                context.budget, seconds);
  context.phase(
      "simplify", clock.seconds(),
      fmt::format("{} answers and {} observations depend on {} atoms, {} rules, {} choices",
                  queries.size(), hard.evidence.size(), hard.lineage.atom_count(),
                  hard.lineage.rule_count(), hard.lineage.choice_count()));

  std::vector<Estimate> found(queries.size());
  const auto publish = [&] {
    for (std::size_t i = 0; i < found.size(); ++i) {
      settle(found[i], settings);
      estimates[places[i]] = found[i];
    }
  };
  work_and_report(
      [&] {
        share_effort({hard, found, roster, settings, context, clock}, cluster);
      },
      publish);
  if (!shows_evidence(hard, found)) warn_of_unseen_evidence(context);
  warn_of_disagreement(found, context);
}

}  // namespace

Inference infer(const Problem& problem, const SolverSettings& settings, const Context& context,
                const Cluster* cluster, const Roster& roster) {
  Inference result;
  result.estimates.resize(problem.queries.size(), Estimate());
  const auto inexact = [&] {
    return std::ranges::count(result.estimates, false, &Estimate::exact);
  };
  try {
    if (settings.method == Method::kSample) {
      solve_by_sampling(problem, result.estimates, roster, settings, context);
    } else {
      solve_by_portfolio(problem, result.estimates, roster, settings, context, cluster);
    }
    if (context.budget.stopped() && inexact() > 0) context.budget.check();
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
    result.cut_short = error;
  }
  if (settings.method == Method::kExact && !result.cut_short && inexact() > 0) {
    result.cut_short =
        Error(ErrorKind::kLimit,
              {.message = fmt::format("{} of {} answers are too hard to be exact within the limits",
                                      inexact(), result.estimates.size()),
               .hint = "the default method narrows their guaranteed intervals; --stats says more"});
  }
  return result;
}

}  // namespace oddslog
