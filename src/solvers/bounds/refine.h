#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "base/budget.h"
#include "problem/simplify/cone.h"
#include "solvers/bounds/interval.h"
#include "solvers/bounds/solver.h"
#include "solvers/bounds/sweep.h"

namespace oddslog::bounding {

// A goal's own lineage, contracted and simplified. That costs as much as a short try does, so the
// tries share it.
struct GoalCone {
  GoalCone(Problem simple, double contraction_slack, const Budget& budget)
      : problem(std::move(simple)), slack(contraction_slack), sweep(problem.lineage, budget) {}
  GoalCone(const GoalCone&) = delete;

  [[nodiscard]] std::size_t bytes() const;

  const Problem problem;  // Its queries are the goal.
  const double slack;     // As `contract` gives it.
  const Sweep sweep;
};

// One try at one bound on the probability of a conjunction.
struct Refinement {
  std::span<const Literal> goal;
  Side side = Side::kLower;
  Tactic tactic = Tactic::kInfluence;
  double seconds = 0;   // To aim for.
  double deadline = 0;  // Seconds after which to give up.
  std::size_t bytes = 0;
  std::uint64_t seed = 0;
  BoundLimits limits;
  double slowdown = 1;       // How much longer than predicted the exact solver takes.
  bool is_evidence = false;  // So it is an error if the goal cannot hold.
  double tolerance = 0;      // The share of the goal's probability that contraction may cost.
  double upper = 1;          // What that probability is known not to pass.
  std::shared_ptr<const GoalCone> cone;  // Of an earlier try, if any.
};

struct Refined {
  Interval bounds;
  std::optional<double> exact;
  bool applies = true;       // If not, no longer try with this tactic will help.
  double least_seconds = 0;  // Below which another try is pointless.
  // As seen in this try, if it showed them.
  std::optional<double> copying_seconds;
  std::optional<double> slowdown;
  std::shared_ptr<const GoalCone> cone;  // If the try made one.
};

// Throws on a stop of the budget. Throws ImpossibleEvidence only with a proof. The extractor is
// that of the sweep's lineage.
Refined refine(const Sweep& sweep, ConeExtractor& extractor, const Refinement& refinement,
               const Budget& budget);

}  // namespace oddslog::bounding
