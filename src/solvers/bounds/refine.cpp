#include "solvers/bounds/refine.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "problem/simplify/simplify.h"
#include "solvers/bounds/certificates.h"
#include "solvers/bounds/contraction.h"
#include "solvers/bounds/cut_sets.h"
#include "solvers/bounds/fitting.h"
#include "solvers/bounds/influence.h"
#include "solvers/bounds/janson.h"
#include "solvers/junction/junction.h"

namespace oddslog::bounding {
namespace {

// Ten times what `solve_junction` allows itself.
constexpr double kSolverError = 1e-8;
// Exact digits are wasted on a relaxation, and cost more passes.
constexpr double kTolerance = 1e-4;

// Shares of a try's time.
constexpr double kSamplingShare = 0.35;
constexpr double kFittingShare = 0.2;
constexpr double kSolvingShare = 0.6;

std::size_t parts_of(const Lineage& lineage) {
  return lineage.atom_count() + lineage.choice_count() + lineage.literals.size();
}

class Refiner {
 public:
  Refiner(const Refinement& refinement, const Budget& budget)
      : task_(refinement), budget_(budget) {}

  Refined run(const Sweep& whole, ConeExtractor& extractor) {
    const Literal first = task_.goal[0];
    const bool is_monotone =
        task_.goal.size() == 1 && is_subgoal(first) && whole.monotonicity.monotone(first.atom());
    const double most_slack = task_.tolerance * (is_monotone ? 1 : task_.upper);
    if (task_.cone && task_.cone->slack > 2 * most_slack) task_.cone.reset();
    if (!task_.cone && task_.tactic == Tactic::kInfluence) {
      by_influence(whole, task_.goal);
    } else if (task_.cone || make_cone(extractor, most_slack)) {
      on_cone(*task_.cone, is_monotone);
    }
    return result_;
  }

 private:
  // False if the memory or the time is too short.
  bool make_cone(ConeExtractor& extractor, double most_slack) {
    constexpr std::size_t kBytesPerPart = 160;  // While it is made and used.
    constexpr double kCopyingSecondsPerPart = 3e-7;
    Problem cone = extractor.extract(task_.goal);
    const std::size_t parts = parts_of(cone.lineage);
    result_.applies = parts * kBytesPerPart <= task_.bytes;
    if (!result_.applies) return false;
    result_.copying_seconds = kCopyingSecondsPerPart * static_cast<double>(parts);
    if (result_.copying_seconds > seconds_left()) return false;

    const double slack = contract(cone, most_slack, budget_);
    // Choices that only other queries share are now private.
    task_.cone = result_.cone = std::make_shared<GoalCone>(simplify(cone, budget_), slack, budget_);
    result_.copying_seconds = clock_.seconds();
    // A shorter try would not be worth its copy.
    task_.seconds = std::max(task_.seconds, clock_.seconds());
    result_.least_seconds = 2 * task_.seconds;
    return true;
  }

  void on_cone(const GoalCone& cone, bool is_monotone) {
    const std::span<const Literal> goal = cone.problem.queries;
    task_.is_evidence = task_.is_evidence && cone.slack == 0;
    record(cone.sweep.bounds(goal));
    if (task_.tactic == Tactic::kInfluence) by_influence(cone.sweep, goal);
    if (task_.tactic == Tactic::kCertificates) by_certificates(cone.sweep, goal);
    if (task_.tactic == Tactic::kChoiceSets) by_choice_sets(cone.sweep, goal[0]);
    if (cone.slack == 0) return;

    if (std::exchange(result_.exact, std::nullopt)) result_.applies = false;
    const auto [lower, upper] = result_.bounds;
    const Interval loosened = is_monotone ? Interval{lower * (1 - cone.slack), upper}
                                          : Interval{lower - cone.slack, upper + cone.slack};
    result_.bounds = loosened.widened(1e-15);
  }

  void by_influence(const Sweep& sweep, std::span<const Literal> goal) {
    // More links also need more cutting, so they grow more slowly than the time.
    const double links = 20000 * std::pow(task_.seconds, 0.7);
    solve(sweep, goal, task_.side,
          select_by_influence(sweep, goal, task_.side, allowed(links), budget_));
  }

  [[nodiscard]] double seconds_left() const { return task_.deadline - clock_.seconds(); }
  [[nodiscard]] double share(double of_time) const {
    return of_time * std::min(task_.seconds, seconds_left());
  }

  // Of the links that the time allows.
  [[nodiscard]] std::size_t allowed(double links) const {
    constexpr std::size_t kBytesPerLink = 4096;
    return std::min({task_.limits.links, task_.bytes / kBytesPerLink,
                     static_cast<std::size_t>(links) + 4 * task_.goal.size()});
  }

  void by_certificates(const Sweep& sweep, std::span<const Literal> goal) {
    const Trunks trunks(sweep.lineage, sweep.components);
    const CertificateLimits limits{share(kSamplingShare), allowed(5000 * std::sqrt(task_.seconds)),
                                   task_.seed};
    solve(sweep, goal, task_.side,
          select_by_certificates(sweep.lineage, trunks, goal, task_.side, limits, budget_));
  }

  void by_choice_sets(const Sweep& sweep, Literal goal) {
    const AtomId atom = goal.atom();
    const bool from_below = (task_.side == Side::kLower) != goal.is_negative();
    // Certificates do better than cut sets on a network.
    result_.applies = task_.goal.size() == 1 && !goal.is_choice() &&
                      sweep.monotonicity.monotone(atom) &&
                      (from_below || !sweep.monotonicity.dissociable(atom));
    if (!result_.applies) return;
    double least = 0;  // Of the atom or, from above, of its negation.
    if (from_below) {
      least = janson_lower_bound(sweep, atom, share(1), task_.bytes, budget_);
    } else {
      const Lineage cut_sets =
          sampled_cut_sets(sweep.lineage, atom, share(kSamplingShare), task_.seed, budget_);
      Refinement failure = task_;
      failure.deadline = seconds_left();
      failure.is_evidence = false;
      Refiner part(failure, budget_);
      part.solve(Sweep(cut_sets, budget_), std::array{Literal(AtomId{0})}, Side::kLower, {});
      least = part.result_.bounds.lower;
    }
    record(task_.side == Side::kLower ? Interval{least, 1} : Interval{0, 1 - least}.widened(1e-15));
  }

  // Cuts the selection until it is affordable, and solves it exactly.
  void solve(const Sweep& sweep, std::span<const Literal> goal, Side side,
             LinkSelection selection) {
    constexpr double kEntriesPerSecond = 5e7;
    constexpr double kSecondsPerLiteral = 3e-6;
    const PlanLimits limits{std::min(share(kSolvingShare), seconds_left() / 2) / task_.slowdown,
                            task_.bytes};
    const double entries = std::clamp(limits.seconds * kEntriesPerSecond, 16.0, 1e9);
    const auto& forced = task_.limits.table_bits;
    double bits = forced.value_or(std::log2(entries));
    Fitting fitting(sweep, goal, side, std::move(selection), budget_);
    // Rules without atoms are always kept, and there may be millions.
    const double least =
        kSecondsPerLiteral * static_cast<double>(fitting.relaxation().links.size());
    if (least > 4 * task_.seconds + 1e-3) {
      result_.least_seconds = least;
      return;
    }
    // Most relaxations are affordable as they are. Ours and the planner's widths differ, so the
    // others are cut in growing steps until it agrees.
    for (unsigned tries = forced ? 1 : 0; bits > 1 && seconds_left() > 0; ++tries) {
      if (tries == 1) fitting.search(bits, share(kFittingShare));
      if (tries > 1 && !fitting.shrink(bits -= 0.5 * tries)) continue;
      const Problem problem = simplify(fitting.relaxation().problem, budget_);
      const auto plan = plan_junction(problem, limits, budget_);
      if (!plan) continue;
      const Stopwatch solving;
      const SolveOptions options{.seconds = seconds_left(),
                                 .tolerance = fitting.relaxation().whole ? 0 : kTolerance};
      const auto solved = solve_junction(problem, *plan, budget_, options);
      if (plan->seconds > 1e-3) result_.slowdown = solving.seconds() / plan->seconds;
      if (solved) conclude(solved->front(), fitting.relaxation(), side, limits);
      return;
    }
  }

  void conclude(const Estimate& solved, const Relaxation& relaxation, Side side,
                const PlanLimits& limits) {
    const Interval bounds = Interval{solved.lower, solved.upper}.widened(kSolverError);
    if (relaxation.whole || side == Side::kLower) record({bounds.lower, 1});
    if (relaxation.whole || side == Side::kUpper) {
      record({0, bounds.upper});
      if (task_.is_evidence && solved.upper == 0) refute(relaxation.problem, limits);
    }
    if (relaxation.whole && solved.exact) result_.exact = solved.probability;
  }

  void record(Interval bounds) { result_.bounds = result_.bounds.intersected(bounds); }

  // Zero may be an underflow. Asked to condition on the goal, the solver can tell.
  void refute(const Problem& relaxed, const PlanLimits& limits) const {
    const auto goal = relaxed.lineage.body(0);
    const Problem problem = simplify({relaxed.lineage, {}, {goal.begin(), goal.end()}}, budget_);
    if (const auto plan = plan_junction(problem, limits, budget_)) {
      solve_junction(problem, *plan, budget_, {.seconds = seconds_left()});
    }
  }

  const Stopwatch clock_;
  Refinement task_;
  const Budget& budget_;
  Refined result_;
};

}  // namespace

std::size_t GoalCone::bytes() const { return 32 * parts_of(problem.lineage) + 1024; }

Refined refine(const Sweep& sweep, ConeExtractor& extractor, const Refinement& refinement,
               const Budget& budget) {
  return Refiner(refinement, budget).run(sweep, extractor);
}

}  // namespace oddslog::bounding
