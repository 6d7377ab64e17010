#include "solvers/portfolio/anytime.h"

#include <algorithm>
#include <utility>

#include "problem/simplify/observe.h"
#include "problem/simplify/simplify.h"

namespace oddslog {

void Anytime::start(Part part) {
  const Problem& whole = workload_.problem;
  const Budget& budget = workload_.context.budget;
  solvers_.clear();
  part_ = std::move(part);
  if (part_.queries.size() == whole.queries.size() &&
      part_.evidence.size() == whole.evidence.size()) {
    problem_ = whole;
  } else {
    ConeExtractor extractor(whole.lineage);
    problem_ = extract_part(whole, part_, extractor);
  }
  // With nearly all the queries, little is left to simplify.
  if (10 * part_.queries.size() < 9 * whole.queries.size()) {
    problem_ = simplify(problem_, budget, tuning::kSimplifyShare * workload_.effort_left());
  }
  problem_ = observed(std::move(problem_), budget);
  const std::vector<Entrant>& entrants = workload_.roster.anytime;
  std::vector<std::unique_ptr<Solver>> solvers(entrants.size());
  workload_.context.workers.for_each(solvers.size(), [&](std::size_t i, unsigned) {
    solvers[i] = entrants[i].kind->make(problem_, workload_.settings, workload_.context);
  });
  solvers_ = std::move(solvers);
}

void Anytime::run(std::span<const Part> open, double seconds) {
  const Stopwatch clock;
  Part part = join_parts(open);
  if (part.queries.empty()) return;
  if (solvers_.empty() || 2 * part.queries.size() <= part_.queries.size()) start(std::move(part));

  // If the timeout is nearer than the effort's end, it is what ends the last round.
  const double sure = std::min(seconds, clock.seconds() + workload_.context.budget.seconds_left());
  bool is_first = true;
  for (const double end : {tuning::kFirstAnytimeShare * sure, sure, seconds}) {
    for (std::size_t i = 0; i < solvers_.size(); ++i) {
      const double left = std::max(0.0, end - clock.seconds());
      const double share = left * workload_.roster.anytime[i].pace;
      if (!solvers_[i] || !(is_first || solvers_[i]->forecast() < share)) continue;
      try {
        workload_.give_turn(*solvers_[i], {share, left}, part_);
      } catch (ImpossibleEvidence& impossible) {
        // Each observation may have helped to simplify the others.
        impossible.conflict.assign(part_.evidence.begin(), part_.evidence.end());
        throw;
      }
    }
    is_first = false;
  }
}

}  // namespace oddslog
