#include <algorithm>

#include "problem/simplify/cone.h"
#include "solvers/sample/bits.h"
#include "solvers/sample/sampler.h"
#include "solvers/sample/solver.h"
#include "solvers/solver/estimates.h"

namespace oddslog {
namespace {

// A short sample comes first, to steer by and to have something if the run is stopped. The long one
// waits until it is known which answers need it.
class SamplingSolver : public Solver {
 public:
  SamplingSolver(const Problem& problem, const SolverSettings& settings, const Context& context)
      : problem_(problem), settings_(settings), context_(context) {}

  [[nodiscard]] double forecast() const override { return forecast_; }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    constexpr std::uint64_t kPilotWorlds = 8 * sampling::kLanes;
    constexpr double kLongestPilot = 0.5;
    constexpr double kSpeedMargin = 2;  // The clock should end a turn, not the prediction.
    if (turns_ > 0 && forecast_ > turn.seconds) return false;
    const Stopwatch clock;
    const bool is_pilot = turns_++ == 0;
    std::vector<std::size_t> places;
    std::vector<Literal> queries;
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      if (is_pilot ? estimates[i].exact : !wants_estimate(estimates[i], settings_)) continue;
      places.push_back(i);
      queries.push_back(problem_.queries[i]);
    }
    if (queries.empty()) return false;

    // Each turn draws new worlds: which answers are still wide depends on the earlier ones.
    const double seconds = is_pilot ? std::min(kLongestPilot, turn.seconds / 2) : turn.seconds;
    const sampling::SampleGoal goal{
        .worlds =
            is_pilot ? kPilotWorlds : 2 * sampling::worlds_needed(settings_, estimates.size()),
        .seconds = kSpeedMargin * seconds * context_.workers.size(),
        .deadline = seconds,
        .worlds_of_use = sampling::fewest_worlds(settings_),
        .seed = settings_.seed,
        .stream = turns_};
    const sampling::SampleCounts counts =
        queries.size() == estimates.size()
            ? sampling::count_worlds(problem_, goal, context_)
            : sampling::count_worlds(
                  ConeExtractor(problem_.lineage).extract(queries, problem_.evidence), goal,
                  context_);
    for (std::size_t i = 0; i < places.size(); ++i) {
      narrow(estimates[places[i]],
             sampling::estimate_from(counts.tallies[i], settings_.confidence));
    }
    context_.budget.check();
    forecast_ = !is_pilot && !counts.can_go_on ? kForever : (is_pilot ? 1 : 2) * clock.seconds();
    return false;
  }

 private:
  const Problem& problem_;
  const SolverSettings& settings_;
  const Context& context_;
  std::uint32_t turns_ = 0;
  double forecast_ = 0;
};

}  // namespace

const SolverKind kSamplingSolver{"sampling", make_solver<SamplingSolver>};

}  // namespace oddslog
