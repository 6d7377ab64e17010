#include "bounds/refine.h"

#include <algorithm>
#include <cmath>

#include "bounds/certificates.h"
#include "bounds/fitting.h"
#include "bounds/influence.h"
#include "bounds/relax.h"
#include "junction/junction.h"
#include "simplify/simplify.h"

namespace oddslog::bounding {
namespace {

// Ten times what `solve_junction` allows itself.
constexpr double kSolverError = 1e-8;

class Refiner {
 public:
  Refiner(const Refinement& refinement, bool is_evidence, const Budget& budget)
      : task_(refinement), is_evidence_(is_evidence), budget_(budget) {}

  Refined by_influence(const Sweep& sweep) {
    Selection selection =
        select_by_influence(sweep, task_.goal, task_.side, affordable_links(), budget_);
    return solve(sweep, task_.goal, selection);
  }

  Refined by_certificates(ConeExtractor& extractor) {
    constexpr std::size_t kBytesPerPart = 256;  // For each atom, choice and literal of the cone.
    const Problem whole = extractor.extract(task_.goal);
    const Lineage& large = whole.lineage;
    const std::size_t parts = large.atom_count() + large.choice_count() + large.literals.size();
    if (parts * kBytesPerPart > task_.bytes) return {};
    // Choices that only other queries share are now private.
    const Problem cone = simplify(whole, budget_);
    const Sweep sweep(cone.lineage, budget_);
    const Trunks trunks(cone.lineage, sweep.components);
    const double setup = clock_.seconds();
    const SurveyLimits limits{std::min(0.4 * task_.seconds, (task_.deadline - setup) / 2),
                              affordable_links(), task_.seed};
    Selection selection =
        select_by_certificates(cone.lineage, trunks, cone.queries, task_.side, limits, budget_);
    Refined result = solve(sweep, cone.queries, selection);
    result.bounds = result.bounds.intersected(sweep.bounds(cone.queries));
    result.setup_seconds = setup;
    return result;
  }

 private:
  [[nodiscard]] std::size_t affordable_links() const {
    constexpr double kBytesPerLink = 4096;
    const double links = std::min(3000 * std::pow(task_.seconds, 0.6),
                                  static_cast<double>(task_.bytes) / kBytesPerLink);
    return std::min(task_.limits.links, static_cast<std::size_t>(links) * task_.goal.size() + 1);
  }

  Refined solve(const Sweep& sweep, std::span<const Literal> goal, Selection& selection) {
    const PlanLimits limits{std::min(0.4 * task_.seconds, (task_.deadline - clock_.seconds()) / 3),
                            task_.bytes};
    const double entries = std::min(limits.seconds * 1e8, limits.bytes / 8.0);
    double bits = task_.limits.table_bits.value_or(std::log2(std::max(entries, 16.0)));
    Fitting fitting(sweep, goal, task_.side, std::move(selection), budget_);
    for (unsigned tries = task_.limits.table_bits ? 1 : 0; bits > 1; ++tries) {
      if (clock_.seconds() > task_.deadline) break;
      if (tries == 1) fitting.search(bits, 0.3 * task_.seconds);
      if (tries > 1 && !fitting.shrink(bits -= 1)) continue;
      const Relaxation& relaxation = fitting.relaxation();
      const Problem problem = simplify(relaxation.problem, budget_);
      const auto plan = plan_junction(problem, limits, budget_);
      if (!plan) continue;
      const auto solved = solve_junction(problem, *plan, budget_, options());
      return solved ? concluded(solved->front(), relaxation, limits) : Refined{};
    }
    return {};
  }

  [[nodiscard]] SolveOptions options() const {
    return {.seconds = task_.deadline - clock_.seconds()};
  }

  Refined concluded(const Estimate& solved, const Relaxation& relaxation,
                    const PlanLimits& limits) const {
    const bool from_above = relaxation.whole || task_.side == Side::kUpper;
    if (is_evidence_ && from_above && solved.upper == 0) refute(relaxation.problem, limits);
    Refined result{Interval{solved.lower, solved.upper}.widened(kSolverError)};
    if (!relaxation.whole) {
      result.bounds = from_above ? Interval{0, result.bounds.upper} : Interval{result.bounds.lower};
    } else if (solved.exact) {
      result.exact = solved.probability;
    }
    return result;
  }

  // Zero may be an underflow. Asked to condition on the goal, the solver can tell.
  void refute(const Problem& relaxed, const PlanLimits& limits) const {
    const auto goal = relaxed.lineage.body(0);
    const Problem problem = simplify({relaxed.lineage, {}, {goal.begin(), goal.end()}}, budget_);
    if (const auto plan = plan_junction(problem, limits, budget_)) {
      solve_junction(problem, *plan, budget_, options());
    }
  }

  const Stopwatch clock_;
  const Refinement& task_;
  bool is_evidence_;
  const Budget& budget_;
};

}  // namespace

Refined refine(const Sweep& sweep, ConeExtractor& extractor, const Refinement& refinement,
               bool is_evidence, const Budget& budget) {
  Refiner refiner(refinement, is_evidence, budget);
  return refinement.guide == Guide::kInfluence ? refiner.by_influence(sweep)
                                               : refiner.by_certificates(extractor);
}

}  // namespace oddslog::bounding
