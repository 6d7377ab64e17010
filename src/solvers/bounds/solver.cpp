#include "solvers/bounds/solver.h"

#include "solvers/bounds/scheduler.h"

namespace oddslog {
namespace {

class BoundsSolver : public Solver {
 public:
  BoundsSolver(const Problem& problem, const SolverSettings& settings, const Context& context,
               const BoundLimits& limits)
      : limits_(limits),
        sweep_(problem.lineage, context.budget),
        joints_(problem, sweep_, settings),
        scheduler_(sweep_, joints_, limits_, settings, context) {}

  [[nodiscard]] double forecast() const override { return scheduler_.is_idle() ? kForever : 0; }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    joints_.exchange(estimates);
    work_and_report([&] { scheduler_.run(turn.seconds); }, [&] { joints_.exchange(estimates); });
    return false;
  }

 private:
  const BoundLimits limits_;
  const bounding::Sweep sweep_;
  bounding::JointBounds joints_;
  bounding::Scheduler scheduler_;
};

}  // namespace

std::unique_ptr<Solver> make_bounds_solver(const Problem& problem, const SolverSettings& settings,
                                           const Context& context, const BoundLimits& limits) {
  return std::make_unique<BoundsSolver>(problem, settings, context, limits);
}

const SolverKind kBoundsSolver{
    "bounds", [](const Problem& problem, const SolverSettings& settings, const Context& context) {
      return make_bounds_solver(problem, settings, context, {});
    }};

}  // namespace oddslog
