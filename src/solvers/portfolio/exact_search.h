#pragma once

#include <atomic>
#include <cstddef>
#include <deque>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "base/context.h"
#include "problem/simplify/cone.h"
#include "solvers/junction/junction.h"
#include "solvers/portfolio/answer_sheet.h"
#include "solvers/portfolio/families.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// The time that hard answers have left.
class Effort {
 public:
  Effort(const SolverSettings& given, const Context& context)
      : settings(given), context_(context) {}
  const SolverSettings& settings;

  [[nodiscard]] double total() const { return settings.effort; }
  [[nodiscard]] double used() const { return clock_.seconds(); }
  [[nodiscard]] double left() const {
    return std::max(0.0, std::min(total() - used(), context_.budget.seconds_left()));
  }

 private:
  const Context& context_;
  Stopwatch clock_;
};

// Looks for the exact answers of a problem. It predicts the cost of junction trees for ever smaller
// sets of queries (independent parts, families, single queries) until one is affordable.
class ExactSearch {
 public:
  struct Job {
    Part part;
    Problem problem;
    JunctionPlan plan;
  };

  ExactSearch(const Problem& problem, AnswerSheet answers, const Effort& effort,
              const Context& context);

  // Solves what is cheap at once, and sorts the rest into `jobs` and `unsolved`.
  void survey();
  // Runs the jobs, cheapest first, while the effort lasts. The others become unsolved.
  void run_jobs();
  // Tries decision diagrams on the unsolved: one can be small where the treewidth is not.
  void compile_unsolved();
  void report() const;

  Problem extract(const Part& part, unsigned worker);
  [[nodiscard]] bool is_everything(const Part& part) const {
    return part.queries.size() == problem_.queries.size() &&
           part.evidence.size() == problem_.evidence.size();
  }

  std::vector<Job> jobs;
  std::vector<Family> unsolved;

 private:
  [[nodiscard]] bool is_patient() const { return effort_.settings.method == Method::kExact; }
  // Whether a junction tree is affordable. If so, it is solved or has become a job.
  bool try_junction(const Part& part, Problem problem, bool is_alone);
  bool solve(const Job& job, const SolveOptions& options);
  bool try_isolated(const Part& part, unsigned worker);
  void solve_large_cones(std::vector<Family>& families);
  void survey_queries(const std::vector<Family>& families);
  [[nodiscard]] bool may_keep_searching() const;

  const Problem& problem_;
  AnswerSheet answers_;
  const Effort& effort_;
  const Context& context_;
  std::deque<ConeExtractor> extractors_;  // By worker.
  std::size_t memory_;
  double search_start_ = 0;
  std::atomic<double> wasted_seconds_ = 0;  // On sets of queries that proved too hard.
  std::mutex mutex_;                        // Guards the two lists and the tallies.
  std::size_t trees_ = 0;
  std::size_t by_trees_ = 0;
  unsigned widest_ = 0;
  std::size_t by_diagrams_ = 0;
};

}  // namespace oddslog
