#include "solvers/portfolio/exact_search.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "problem/simplify/simplify.h"
#include "solvers/diagram/compile.h"
#include "solvers/portfolio/easy.h"

namespace oddslog {
namespace {

// A tree within these counts as easy, and is solved whatever the effort.
constexpr double kEasySeconds = 0.02;
constexpr double kEasySecondsPerLiteral = 5e-6;
// Shares of the effort: for one tree as predicted, for looking among single queries, for all trees
// when other answers wait for bounds, and for diagrams.
constexpr double kTreeShare = 0.6;
constexpr double kSearchShare = 0.15;
constexpr double kContestedShare = 0.5;
constexpr double kDiagramShare = 0.08;
// A family that shares a cycle is given up once this many of its smallest queries are too hard.
constexpr std::size_t kProbes = 2;
constexpr double kDiagramStepsPerSecond = 5e6;
constexpr double kDiagramBytesPerStep = 50;
constexpr double kLongestDiagramSeconds = 2;
constexpr double kForever = std::numeric_limits<double>::infinity();

// Fewer steps than this are not worth starting on. A cycle is compiled many times over.
double least_diagram_steps(const Lineage& lineage) {
  const bool has_cycle = atom_components(lineage).count < lineage.atom_count();
  return static_cast<double>(lineage.literals.size()) * (has_cycle ? 500 : 30);
}

}  // namespace

ExactSearch::ExactSearch(const Problem& problem, AnswerSheet answers, const Effort& effort,
                         const Context& context)
    : problem_(problem),
      answers_(answers),
      effort_(effort),
      context_(context),
      memory_(context.budget.memory_left() / 10 * 9) {
  for (unsigned i = 0; i < context.workers.size(); ++i) extractors_.emplace_back(problem.lineage);
}

Problem ExactSearch::extract(const Part& part, unsigned worker) {
  return extract_part(problem_, part, extractors_[worker]);
}

bool ExactSearch::solve(const Job& job, const SolveOptions& options) {
  const auto estimates = within_part(
      job.part, [&] { return solve_junction(job.problem, job.plan, context_.budget, options); });
  if (!estimates) return false;
  answers_.enter(job.part, *estimates);
  const std::lock_guard lock(mutex_);
  ++trees_;
  by_trees_ += job.part.queries.size();
  widest_ = std::max(widest_, job.plan.width);
  // Rounding may have left only bounds.
  Part inexact{{}, job.part.evidence};
  std::copy_if(job.part.queries.begin(), job.part.queries.end(),
               std::back_inserter(inexact.queries),
               [&](std::uint32_t query) { return !answers_[query].exact; });
  if (!inexact.queries.empty()) unsolved.push_back({std::move(inexact), true});
  return true;
}

bool ExactSearch::try_junction(const Part& part, Problem problem, bool is_alone) {
  const double easy =
      kEasySeconds + kEasySecondsPerLiteral * static_cast<double>(problem.lineage.literals.size());
  const double affordable =
      is_patient() ? context_.budget.seconds_left() : kTreeShare * effort_.left();
  std::optional<JunctionPlan> plan = plan_junction(
      problem, {std::max(easy, affordable * context_.workers.size()), memory_}, context_.budget);
  if (!plan) return false;
  Job job{part, std::move(problem), std::move(*plan)};
  if (job.plan.seconds <= easy &&
      (is_alone || job.plan.bytes <= memory_ / context_.workers.size())) {
    return solve(job, {is_alone ? &context_.workers : nullptr});
  }
  const std::lock_guard lock(mutex_);
  jobs.push_back(std::move(job));
  return true;
}

bool ExactSearch::may_keep_searching() const {
  constexpr double kLeastSeconds = 0.5;
  const double wasted = wasted_seconds_ / context_.workers.size();
  if (is_patient()) return wasted < std::max(kLeastSeconds, effort_.total());
  return wasted < std::max(kLeastSeconds, kSearchShare * effort_.total()) &&
         effort_.used() - search_start_ < std::max(kLeastSeconds, kTreeShare * effort_.total());
}

bool ExactSearch::try_isolated(const Part& part, unsigned worker) {
  if (!may_keep_searching()) return false;
  const Stopwatch clock;
  if (try_junction(part, simplify(extract(part, worker), context_.budget), false)) return true;
  wasted_seconds_ += clock.seconds();
  return false;
}

// Cones that were too large to be read one by one, while one tree might have served them all. A
// family is taken in growing batches, smallest cones first, for as long as most of a batch is easy.
void ExactSearch::solve_large_cones(std::vector<Family>& families) {
  constexpr std::size_t kLargestBatch = 4096;
  EasySolver solver(problem_, context_.workers.size());
  for (Family& family : families) {
    std::vector<std::uint32_t>& queries = family.part.queries;
    std::size_t done = 0;
    for (std::size_t batch = 1; done < queries.size() && may_keep_searching();
         batch = std::min(kLargestBatch, 4 * batch)) {
      const auto some = std::span(queries).subspan(done, std::min(batch, queries.size() - done));
      std::atomic<std::size_t> solved = 0;
      context_.workers.for_each(some.size(), [&](std::size_t i, unsigned worker) {
        context_.budget.check();
        if (solver.solve(some[i], EasySolver::kLargestCone, worker, answers_[some[i]]) ==
            EasySolver::Outcome::kSolved) {
          ++solved;
        }
      });
      by_diagrams_ += solved;
      done += some.size();
      if (2 * solved < some.size()) break;
    }
    std::erase_if(queries, [&](std::uint32_t query) { return answers_[query].exact; });
  }
}

void ExactSearch::survey() {
  context_.progress(fmt::format("planning {} hard answers", problem_.queries.size()));
  const std::vector<Part> parts = independent_parts(problem_);
  std::vector<char> is_affordable(parts.size());
  context_.workers.for_each(parts.size(), [&](std::size_t i, unsigned worker) {
    is_affordable[i] =
        static_cast<char>(try_junction(parts[i], extract(parts[i], worker), parts.size() == 1));
  });
  if (std::find(is_affordable.begin(), is_affordable.end(), 0) == is_affordable.end()) return;

  search_start_ = effort_.used();
  const Families sorter(problem_);
  std::vector<Family> families;
  std::vector<std::size_t> sizes_tried;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (is_affordable[i] != 0) continue;
    if (parts[i].queries.empty()) unsolved.push_back({parts[i], true});
    for (Family& family : sorter.of(parts[i])) {
      sizes_tried.push_back(parts[i].queries.size());
      families.push_back(std::move(family));
    }
  }
  solve_large_cones(families);
  context_.workers.for_each(families.size(), [&](std::size_t i, unsigned worker) {
    std::vector<std::uint32_t>& queries = families[i].part.queries;
    const bool is_new = !queries.empty() && queries.size() < sizes_tried[i];
    if (is_new && try_isolated(families[i].part, worker)) queries.clear();
  });
  survey_queries(families);
}

void ExactSearch::survey_queries(const std::vector<Family>& families) {
  struct Member {
    std::size_t family;
    std::uint32_t query;
    bool is_affordable = false;
  };
  std::vector<Member> probes;
  std::vector<Member> others;
  for (std::size_t i = 0; i < families.size(); ++i) {
    const std::vector<std::uint32_t>& queries = families[i].part.queries;
    for (std::size_t j = 0; j < queries.size(); ++j) {
      (j < kProbes ? probes : others).push_back({i, queries[j]});
    }
  }
  std::vector<bool> is_promising(families.size());
  const auto try_each = [&](std::vector<Member>& members, bool are_probes) {
    context_.workers.for_each(members.size(), [&](std::size_t i, unsigned worker) {
      Member& member = members[i];
      const Family& family = families[member.family];
      const bool is_worth_trying = are_probes ? family.part.queries.size() > 1
                                              : is_promising[member.family] || !family.shares_cycle;
      member.is_affordable =
          is_worth_trying && try_isolated({{member.query}, family.part.evidence}, worker);
    });
  };
  try_each(probes, true);
  for (const Member& probe : probes) {
    if (probe.is_affordable) is_promising[probe.family] = true;
  }
  try_each(others, false);

  std::vector<std::vector<std::uint32_t>> left(families.size());
  for (const auto* members : {&probes, &others}) {
    for (const Member& member : *members) {
      if (!member.is_affordable) left[member.family].push_back(member.query);
    }
  }
  for (std::size_t i = 0; i < families.size(); ++i) {
    if (left[i].empty()) continue;
    unsolved.push_back({{std::move(left[i]), families[i].part.evidence}, families[i].shares_cycle});
  }
}

void ExactSearch::run_jobs() {
  const auto rank = [](const Job& job) {
    const auto answers = static_cast<double>(job.part.queries.size());
    return std::pair(job.plan.seconds / std::max(1.0, answers),
                     std::tie(job.part.queries, job.part.evidence));
  };
  std::sort(jobs.begin(), jobs.end(),
            [&](const Job& a, const Job& b) { return rank(a) < rank(b); });
  // Some time is kept back, so that answers which miss out still get bounds.
  const double reserve = effort_.left() * (unsolved.empty() ? 0.15 : 1 - kContestedShare);
  for (Job& job : jobs) {
    const double seconds = is_patient() ? kForever : effort_.left() - reserve;
    const bool fits = job.plan.seconds / context_.workers.size() <= seconds;
    if (fits) {
      context_.progress(fmt::format("solving {} answers exactly, at width {}",
                                    job.part.queries.size(), job.plan.width));
    }
    if (!fits || !solve(job, {&context_.workers, seconds})) unsolved.push_back({job.part, true});
    job = {};
  }
  jobs.clear();
}

void ExactSearch::compile_unsolved() {
  context_.progress("trying decision diagrams");
  std::vector<Part> candidates;
  for (const Family& family : unsolved) {
    if (family.shares_cycle) {
      candidates.push_back(family.part);
      continue;
    }
    for (const std::uint32_t query : family.part.queries) {
      candidates.push_back({{query}, family.part.evidence});
    }
  }
  const double seconds = is_patient()
                             ? effort_.total()
                             : std::min(kLongestDiagramSeconds, kDiagramShare * effort_.left());
  const double end = effort_.used() + seconds;
  const double at_once =
      std::min<double>(context_.workers.size(), static_cast<double>(candidates.size()));
  const double turns = std::clamp(static_cast<double>(candidates.size()) / at_once, 1.0, 16.0);
  const double steps = std::min(seconds / turns * kDiagramStepsPerSecond,
                                static_cast<double>(memory_) / at_once / kDiagramBytesPerStep);
  std::vector<char> is_solved(candidates.size());
  context_.workers.for_each(candidates.size(), [&](std::size_t i, unsigned worker) {
    if (effort_.used() >= end) return;
    const Part& part = candidates[i];
    Problem problem = extract(part, worker);
    if (!is_patient() && least_diagram_steps(problem.lineage) > steps) return;
    problem = simplify(problem, context_.budget);
    const auto probabilities = within_part(part, [&] {
      return solve_by_compiling(problem, effort_.settings.knowledge,
                                static_cast<std::uint64_t>(steps), context_.budget);
    });
    if (!probabilities) return;
    std::vector<Estimate> estimates;
    for (const double probability : *probabilities)
      estimates.push_back(Estimate::exactly(probability));
    answers_.enter(part, estimates);
    is_solved[i] = 1;
  });
  unsolved.clear();
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (is_solved[i] == 0) {
      unsolved.push_back({std::move(candidates[i]), true});
    } else {
      by_diagrams_ += candidates[i].queries.size();
    }
  }
}

void ExactSearch::report() const {
  context_.phase(
      "exact", effort_.used(),
      fmt::format("{} answers have an affordable junction tree ({} trees, of width {} at "
                  "most); {} others a small decision diagram",
                  by_trees_, trees_, widest_, by_diagrams_));
}

}  // namespace oddslog
