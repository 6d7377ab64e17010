#include "solvers/portfolio/hard.h"

#include <fmt/core.h>

#include <algorithm>

#include "problem/simplify/simplify.h"
#include "solvers/bounds/bounds.h"
#include "solvers/portfolio/exact_search.h"
#include "solvers/portfolio/task.h"

namespace oddslog {
namespace {

// Even with no effort left, an answer gets first bounds and an estimate.
constexpr double kLeastBoundingSeconds = 0.2;

Part join_parts(std::span<const Part> parts) {
  Part whole;
  for (const Part& part : parts) {
    whole.queries.insert(whole.queries.end(), part.queries.begin(), part.queries.end());
    const bool is_repeated = &part != parts.data() && part.evidence == (&part)[-1].evidence;
    if (is_repeated) continue;
    whole.evidence.insert(whole.evidence.end(), part.evidence.begin(), part.evidence.end());
  }
  std::sort(whole.queries.begin(), whole.queries.end());
  std::sort(whole.evidence.begin(), whole.evidence.end());
  whole.evidence.erase(std::unique(whole.evidence.begin(), whole.evidence.end()),
                       whole.evidence.end());
  return whole;
}

void bound_parts(std::span<const Part> parts, double seconds, ExactSearch& search,
                 AnswerSheet answers, const SolverSettings& settings, const Context& context) {
  const Part whole = join_parts(parts);
  const Problem problem = search.extract(whole, 0);
  const BoundLimits limits{.simplifies = !search.is_everything(whole)};
  answers.enter(whole, within_part(whole, [&] {
                  return bound(problem, settings, context, seconds, limits);
                }));
}

// Before long exact work, so that an interrupt finds more to print than [0, 1].
void take_first_look(ExactSearch& search, AnswerSheet answers, const SolverSettings& settings,
                     const Context& context) {
  constexpr double kLongSeconds = 3;
  std::vector<Part> parts;
  double seconds = 0;
  for (const ExactSearch::Job& job : search.jobs) {
    parts.push_back(job.part);
    seconds += job.plan.seconds / context.workers.size();
  }
  for (const Family& family : search.unsolved) parts.push_back(family.part);
  if (seconds > kLongSeconds)
    bound_parts(parts, kLeastBoundingSeconds, search, answers, settings, context);
}

void bound_unsolved(ExactSearch& search, AnswerSheet answers, const Effort& effort,
                    const SolverSettings& settings, const Context& context) {
  std::vector<Part> parts;
  for (Family& family : search.unsolved) {
    if (!family.part.queries.empty()) {
      parts.push_back(std::move(family.part));
      continue;
    }
    context.warn({.message = "some of the evidence is too hard to be checked; no answer depends on "
                             "it, and the answers assume that it is possible"});
  }
  if (parts.empty()) return;
  const bool is_wanted = settings.method != Method::kExact;
  const double seconds = is_wanted ? effort.total() - effort.used() : 0;
  bound_parts(parts, std::max(kLeastBoundingSeconds, seconds), search, answers, settings, context);
  std::size_t count = 0;
  for (const Part& part : parts) count += part.queries.size();
  context.note(
      "bound",
      fmt::format("{} answers have no junction tree or diagram within the effort and the memory",
                  count));
  context.budget.check();
}

// A task for each job, and the unsolved queries in twice as many tasks as can run at once, so that
// the loss of a worker costs little.
void offload_rest(ExactSearch& search, AnswerSheet answers, const Effort& effort,
                  const SolverSettings& settings, const Context& context, const Cluster& cluster) {
  std::vector<Part> parts;
  std::vector<std::string> tasks;
  SolverSettings options = settings;
  const double timeout = std::max(0.0, context.budget.seconds_left());
  for (const ExactSearch::Job& job : search.jobs) {
    parts.push_back(job.part);
    tasks.push_back(encode_task(job.problem, options, timeout));
  }
  std::vector<Part> units;
  for (const Family& family : search.unsolved) {
    if (family.part.queries.empty()) units.push_back(family.part);
    for (const std::uint32_t query : family.part.queries) {
      units.push_back({{query}, family.part.evidence});
    }
  }
  const std::size_t slots = std::max(1U, cluster.slots);
  const std::size_t count = std::min(units.size(), 2 * slots);
  const bool is_cut = effort.total() - effort.used() > context.budget.seconds_left();
  // Results that come back after the timeout are lost.
  options.effort = effort.left() * (is_cut ? 0.9 : 1) / (count > slots ? 2 : 1);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t begin = units.size() * i / count;
    parts.push_back(
        join_parts(std::span(units).subspan(begin, units.size() * (i + 1) / count - begin)));
    tasks.push_back(encode_task(search.extract(parts.back(), 0), options, timeout));
  }
  if (tasks.empty()) return;
  const Stopwatch clock;
  const std::vector<std::string> results = cluster.run(tasks);
  const auto is_wide = [&](const Estimate& estimate) {
    return estimate.upper - estimate.lower > options.convergence;
  };
  bool is_timed_out = false;
  for (std::size_t i = 0; i < std::min(results.size(), parts.size()); ++i) {
    if (results[i].empty()) continue;
    const std::vector<Estimate> estimates = within_part(parts[i], [&] {
      return decode_result(results[i], parts[i].queries.size(), parts[i].evidence.size());
    });
    answers.enter(parts[i], estimates);
    if (is_cut && std::ranges::any_of(estimates, is_wide)) is_timed_out = true;
  }
  if (is_timed_out) context.budget.time_out();
  context.phase("cluster", clock.seconds(), fmt::format("{} tasks", tasks.size()));
  context.budget.check();
}

}  // namespace

void check_evidence_cheaply(const Problem& problem, const SolverSettings& settings,
                            const Context& context) {
  if (problem.evidence.empty()) return;
  const Problem observed =
      simplify(ConeExtractor(problem.lineage).extract({}, problem.evidence), context.budget);
  const Effort effort(settings, context);
  ExactSearch(observed, {}, effort, context).survey();
}

void solve_hard(const Problem& problem, AnswerSheet answers, const SolverSettings& settings,
                const Context& context, const Cluster* cluster) {
  const Effort effort(settings, context);
  ExactSearch search(problem, answers, effort, context);
  search.survey();
  if (cluster != nullptr) {
    search.report();
    return offload_rest(search, answers, effort, settings, context, *cluster);
  }
  take_first_look(search, answers, settings, context);
  search.run_jobs();
  if (!search.unsolved.empty()) search.compile_unsolved();
  search.report();
  bound_unsolved(search, answers, effort, settings, context);
}

}  // namespace oddslog
