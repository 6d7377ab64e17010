#include "solvers/junction/solver.h"

#include <algorithm>

#include "solvers/junction/execution.h"
#include "solvers/junction/junction.h"
#include "solvers/junction/plan.h"
#include "solvers/solver/estimates.h"

namespace oddslog {
namespace {

class JunctionSolver : public Solver {
 public:
  JunctionSolver(const Problem& problem, const SolverSettings& /*settings*/, const Context& context)
      : problem_(problem), context_(context) {}

  [[nodiscard]] double forecast() const override { return forecast_; }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    const Stopwatch clock;
    // A turn with no time at all asks only for the forecast.
    const PlanLimits limits{turn.seconds, turn.bytes, turn.deadline > 0 ? turn.deadline : kForever};
    const auto plan = plan_junction(problem_, limits, context_.budget);
    // Planning again is worth it only with clearly more room.
    forecast_ = plan ? plan->seconds : 1.25 * turn.seconds;
    if (!plan || clock.seconds() >= turn.deadline) return false;
    const auto solved = solve_junction(problem_, *plan, context_.budget,
                                       {&context_.workers, turn.deadline - clock.seconds()});
    forecast_ = kForever;
    if (solved) narrow(estimates, *solved);
    return solved && std::ranges::all_of(*solved, &Estimate::exact);
  }

 private:
  const Problem& problem_;
  const Context& context_;
  double forecast_ = 0;
};

std::optional<Transcript> transcribe_junction(const Problem& problem,
                                              const Transcription& transcription,
                                              const Budget& budget) {
  // Roughly, with equal gates shared. The tables of groups have many zeros, which take no gates.
  const double gates_per_second = problem.lineage.leaders.empty() ? 2.5e8 : 1e8;
  Tape& tape = transcription.tape;
  const std::size_t most = transcription.most_gates;
  const auto room = static_cast<double>(most - std::min(most, tape.size()));
  const auto planned = junction::plan(problem, true, {room / gates_per_second}, budget);
  if (!planned) return std::nullopt;
  const auto check = [&] {
    budget.check();
    if (tape.size() > most + transcription.overdraft) throw junction::TooCostly();
  };
  junction::Execution execution(planned->schedule, tape, nullptr, check);
  try {
    execution.forward(transcription.input);
    if (!planned->conditional) return Transcript{Slot::kOne, execution.mass(), {execution.total()}};
    execution.backward();
    return Transcript{execution.total(), execution.mass(), execution.joints()};
  } catch (const junction::TooCostly&) {
    return std::nullopt;
  }
}

}  // namespace

const SolverKind kJunctionSolver{"junction tree", make_solver<JunctionSolver>, transcribe_junction};

}  // namespace oddslog
