#include <algorithm>
#include <numeric>
#include <utility>

#include "problem/simplify/cone.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/arithmetic/precision.h"
#include "solvers/junction/execution.h"
#include "solvers/junction/junction.h"
#include "solvers/junction/plan.h"

namespace oddslog {
namespace junction {
namespace {

struct DeadlinePassed {};

class Solver {
 public:
  Solver(const Budget& budget, const SolveOptions& options) : budget_(budget), options_(options) {}

  std::optional<Conditionals> solve(const Planned& planned) const {
    const auto read = [&](Precision precision) {
      return with_precision(precision,
                            [&]<typename Number>(Number) { return run<Number, Reading>(planned); });
    };
    return divide_precisely(
        read, [&] { return run<Residue, Zeros>(planned); }, planned.conditional,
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
  // A first run that does not fit ends the call; a repetition is only left out.
  [[nodiscard]] bool has_room(std::size_t bytes, bool first) const {
    if (bytes < std::size_t{1} << 24) return true;
    if (first) budget_.reserve(bytes);
    return first || bytes < budget_.memory_left();
  }

  template <typename Number, typename Result>
  std::optional<Result> run(const Planned& planned) const {
    const Schedule& schedule = planned.schedule;
    if (!has_room(planned.bytes / sizeof(double) * sizeof(Number),
                  std::is_same_v<Number, double>)) {
      return std::nullopt;
    }
    const auto check = [&] {
      budget_.check();
      if (std::isfinite(options_.seconds) && clock_.seconds() > options_.seconds) {
        throw DeadlinePassed();
      }
    };
    Arithmetic<Number> arithmetic;
    Execution execution(schedule, arithmetic, options_.workers, check);
    const auto result = [&] {
      const auto joints = planned.conditional ? execution.joints() : std::vector{execution.total()};
      if constexpr (std::is_same_v<Result, Zeros>) {
        return Zeros::of(execution.total(), joints);
      } else {
        return Reading::of<Number>(execution.total(), joints, execution.mass(),
                                   execution.underflowed());
      }
    };
    try {
      execution.forward(
          [&](std::uint32_t number) { return input_weight<Number>(planned.choices, number); });
      if (schedule.marginals.empty()) {
        Result early = result();
        if (!schedule.alternates || is_final(early)) return early;
      }
      execution.backward();
      return result();
    } catch (const DeadlinePassed&) {
      return std::nullopt;
    }
  }

  // Whether a second pass, which only sharpens the bound on rounding, would change nothing.
  static bool is_final(const Zeros& /*zeros*/) { return true; }
  [[nodiscard]] bool is_final(const Reading& reading) const {
    return reading.suffices(reading.evidence, options_.tolerance);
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
  const junction::Solver solver(budget, options);
  std::optional<Conditionals> solved = solver.solve(*plan.details);
  if (!solved) return std::nullopt;
  if (solved->possible) return std::move(solved->estimates);
  ImpossibleEvidence error;
  error.conflict = solver.find_conflict(problem, *plan.details);
  throw ImpossibleEvidence(std::move(error));
}

}  // namespace oddslog
