#include <algorithm>
#include <numeric>
#include <type_traits>
#include <utility>

#include "problem/simplify/cone.h"
#include "solvers/junction/execution.h"
#include "solvers/junction/junction.h"
#include "solvers/junction/plan.h"
#include "solvers/solver/sums.h"

namespace oddslog {
namespace junction {
namespace {

struct DeadlinePassed {};

// Runs plans, in arithmetic as wide as they need, until the deadline.
class PlanRunner {
 public:
  PlanRunner(const Budget& budget, const SolveOptions& options)
      : budget_(budget), options_(options) {}

  std::optional<Conditionals> solve(const Planned& planned) const {
    // A first run that does not fit ends the call; a repetition is only left out.
    constexpr std::size_t kNegligibleBytes = 1 << 24;
    if (planned.bytes > kNegligibleBytes) budget_.reserve(planned.bytes);
    return divide_in_any_width(
        planned.bytes / sizeof(double), budget_,
        [&]<typename Number>(Number) { return run<Number>(planned); }, planned.conditional,
        options_.tolerance);
  }

  // Some of the impossible evidence that is impossible too. Drops ever shorter runs of it, which
  // finds k culprits among n observations in about 2k log n trials; but only so many are made.
  std::vector<std::size_t> find_conflict(const Problem& problem, const Planned& whole) const {
    const double each = whole.seconds + 3e-7 * static_cast<double>(problem.lineage.literals.size());
    auto trials = static_cast<std::size_t>(std::clamp(3 / (each + 1e-5), 8.0, 2000.0));
    std::vector<std::size_t> conflict(problem.evidence.size());
    std::iota(conflict.begin(), conflict.end(), std::size_t{0});
    ConeExtractor extractor(problem.lineage);
    for (std::size_t run = conflict.size(); run > 1;) {
      run = (run + 1) / 2;
      for (std::size_t begin = 0; begin < conflict.size() && trials > 0; --trials) {
        const std::size_t end = std::min(begin + run, conflict.size());
        std::vector<Literal> rest;
        for (std::size_t i = 0; i < conflict.size(); ++i) {
          if (i < begin || i >= end) rest.push_back(problem.evidence[conflict[i]]);
        }
        const PlanLimits limits{4 * each + 0.1, 4 * whole.bytes + (std::size_t{1} << 26)};
        const auto planned = plan(extractor.extract({}, rest), false, limits, budget_);
        const auto solved = planned ? solve(*planned) : std::nullopt;
        if (solved && !solved->possible) {
          conflict.erase(conflict.begin() + begin, conflict.begin() + end);
        } else {
          begin = end;
        }
        if (clock_.seconds() > options_.seconds) return conflict;
      }
    }
    return conflict;
  }

 private:
  template <typename Number>
  std::optional<Sums<Number>> run(const Planned& planned) const {
    const BucketSchedule& schedule = planned.schedule;
    const auto check = [&] {
      budget_.check();
      if (std::isfinite(options_.seconds) && clock_.seconds() > options_.seconds) {
        throw DeadlinePassed();
      }
    };
    Arithmetic<Number> arithmetic;
    Execution execution(schedule, arithmetic, options_.workers, check);
    const auto result = [&] {
      Sums<Number> sums{execution.total(), execution.mass()};
      sums.joints = planned.conditional ? execution.joints() : std::vector{execution.total()};
      sums.underflowed = execution.underflowed();
      return sums;
    };
    try {
      execution.forward(
          [&](std::uint32_t number) { return input_weight<Number>(planned.choices, number); });
      if (schedule.marginals.empty()) {
        Sums<Number> early = result();
        if (!schedule.alternates || is_final(early)) return early;
      }
      execution.backward();
      return result();
    } catch (const DeadlinePassed&) {
      return std::nullopt;
    }
  }

  // Whether a second pass, which only sharpens the bound on rounding, would change nothing.
  template <typename Number>
  [[nodiscard]] bool is_final(const Sums<Number>& sums) const {
    if constexpr (std::is_same_v<Number, Residue>) {
      return true;
    } else {
      const Reading reading = sums.reading();
      return reading.suffices(reading.evidence, options_.tolerance);
    }
  }

  const Budget& budget_;
  SolveOptions options_;
  Stopwatch clock_;
};

}  // namespace
}  // namespace junction

std::optional<std::vector<Estimate>> solve_junction(const Problem& problem,
                                                    const JunctionPlan& plan, const Budget& budget,
                                                    const SolveOptions& options) {
  const junction::PlanRunner runner(budget, options);
  std::optional<Conditionals> solved = runner.solve(*plan.details);
  if (!solved) return std::nullopt;
  if (solved->possible) return std::move(solved->estimates);
  ImpossibleEvidence error;
  error.conflict = runner.find_conflict(problem, *plan.details);
  throw ImpossibleEvidence(std::move(error));
}

}  // namespace oddslog
