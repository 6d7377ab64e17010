#include "solvers/diagram/solver.h"

#include <algorithm>
#include <array>
#include <memory>

#include "solvers/diagram/compile.h"
#include "solvers/diagram/variable_order.h"

namespace oddslog {
namespace {

constexpr double kStepsPerSecond = 5e6;
constexpr double kBytesPerStep = 50;
constexpr std::size_t kGatesPerStep = 2;

// No vtree suits every lineage, and a bad one costs exponentially more, so three take turns. The
// grown one is linear on chains and trees. Of the two with small frontiers, that with the inputs on
// top has the smaller diagrams, and its reverse shares more between them.
class VtreeRace {
 public:
  VtreeRace(const Problem& problem, const CompileSettings& settings, const Budget& budget)
      : problem_(problem),
        settings_(settings),
        budget_(budget),
        components_(problem.lineage),
        lap_(32 * (problem.lineage.literals.size() + problem.evidence.size()) + 50'000) {}

  // Fewer steps are not worth starting on. A cycle is compiled many times over.
  [[nodiscard]] double least_steps() const {
    const bool has_cycle = components_.count < problem_.lineage.atom_count();
    return static_cast<double>(problem_.lineage.literals.size()) * (has_cycle ? 500 : 30);
  }

  // Whether `finish` came to its end on one of them.
  bool run(std::uint64_t steps, FunctionRef<void(Compilation&)> finish) {
    while (steps > 0) {
      Compilation& runner = runners_[next_] ? *runners_[next_] : start(next_);
      const std::uint64_t allowed = std::min(lap_, steps);
      runner.allow_steps(allowed);
      try {
        finish(runner);
        return true;
      } catch (const OutOfSteps&) {
        steps -= allowed;
      }
      next_ = (next_ + 1) % runners_.size();
      if (next_ == 0) lap_ += lap_ / 4;
    }
    return false;
  }

 private:
  Compilation& start(std::size_t runner) {
    // A vtree that grows may put other variables among those of a group.
    if (runner == 0 && settings_.symbolic && !problem_.lineage.leaders.empty()) {
      order_ = depth_first_order(problem_, components_);
    }
    if (runner == 1) order_ = frontier_order(problem_, components_, budget_);
    if (runner == 2) std::reverse(order_.begin(), order_.end());
    settings_.stacked = order_;
    runners_[runner] = std::make_unique<Compilation>(problem_, components_, settings_, budget_);
    return *runners_[runner];
  }

  const Problem& problem_;
  CompileSettings settings_;
  const Budget& budget_;
  const AtomComponents components_;
  std::vector<ChoiceId> order_;
  std::array<std::unique_ptr<Compilation>, 3> runners_;
  std::size_t next_ = 0;
  std::uint64_t lap_;
};

class DiagramSolver : public Solver {
 public:
  DiagramSolver(const Problem& problem, const SolverSettings& settings, const Context& context)
      : race_(problem, {settings.knowledge}, context.budget),
        forecast_(settings.method == Method::kExact ? 0 : race_.least_steps() / kStepsPerSecond) {}

  [[nodiscard]] double forecast() const override { return forecast_; }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    const double room = std::max(0.0, static_cast<double>(turn.bytes) / kBytesPerStep - steps_);
    const double steps = std::min(turn.seconds * kStepsPerSecond, room);
    steps_ += steps;
    const bool is_solved = race_.run(static_cast<std::uint64_t>(steps), [&](Compilation& runner) {
      std::ranges::transform(runner.probabilities(), estimates.begin(), Estimate::exactly);
    });
    // A turn much shorter than those before would hardly add to them.
    forecast_ = is_solved || steps == room ? kForever : steps_ / kStepsPerSecond / 8;
    return is_solved;
  }

 private:
  VtreeRace race_;
  double forecast_;
  double steps_ = 0;
};

std::optional<Transcript> transcribe_diagram(const Problem& problem,
                                             const Transcription& transcription,
                                             const Budget& budget) {
  const std::size_t most = transcription.most_gates;
  std::optional<Transcript> result;
  VtreeRace(problem, {.symbolic = true}, budget)
      .run((most - std::min(most, transcription.tape.size())) / kGatesPerStep,
           [&](Compilation& runner) { result = runner.transcribe(transcription); });
  return transcription.tape.size() > most ? std::nullopt : result;
}

}  // namespace

const SolverKind kDiagramSolver{"diagram", make_solver<DiagramSolver>, transcribe_diagram};

}  // namespace oddslog
