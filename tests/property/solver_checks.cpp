// The portfolio would give nearly all of these small programs to its first solver, so here each is
// forced on them.

#include <algorithm>
#include <span>

#include "problem/simplify/cone.h"
#include "problem/simplify/simplify.h"
#include "property/trial.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/bounds/solver.h"
#include "solvers/portfolio/infer.h"

namespace oddslog::sketch {
namespace {

// Fills in the estimates, and returns false if the problem does not suit or nothing was gained.
using Force = std::function<bool(Trial&, const Problem&, const Context&, std::span<Estimate>)>;

constexpr SolverSettings kBrief{.convergence = 1e-6, .epsilon = 0.05};

// Half are not simplified, since that would leave most solvers nothing to do.
void check_forced(Trial& trial, const Force& force) {
  Run run(trial);
  const GroundProgram ground = run.session.ground({}, false, run.call);
  const Problem& whole = ground.problem;
  Problem problem = ConeExtractor(whole.lineage).extract(whole.queries, whole.evidence);
  if (trial.dice.percent(50)) {
    trial.setting += " simplified";
    problem = simplify(problem, run.call.budget);
  }
  std::vector<Estimate> estimates(problem.queries.size());
  bool is_reached = false;
  try {
    is_reached = force(trial, problem, run.call, estimates);
  } catch (const ImpossibleEvidence&) {
    throw Error(ErrorKind::kEvidence, {"the solver found the evidence impossible"});
  }
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    // Keeping the point between the bounds is the portfolio's job.
    Estimate& estimate = estimates[i];
    estimate.probability = std::max(estimate.lower, std::min(estimate.probability, estimate.upper));
    if (trial.truth.evidence == 0) {
      require(!estimate.exact || trial.is_limited, "the evidence was accepted");
    } else {
      trial.check(std::string(ground.answers.text(i)), estimate);
    }
  }
  trial.is_telling = trial.is_telling && is_reached && problem.lineage.rule_count() > 0;
}

Force exactly_by(const SolverKind& kind) {
  return [&kind](Trial&, const Problem& problem, const Context& context, auto estimates) {
    const auto solver = kind.make(problem, kBrief, context);
    if (solver == nullptr) return false;
    constexpr double kSeconds = 0.1;
    const bool is_solved = solver->work({kSeconds}, estimates);
    require(!is_solved || std::ranges::all_of(estimates, &Estimate::exact), "an answer is open");
    require(is_solved || solver->forecast() > kSeconds, "the solver gave up without a reason");
    return is_solved;
  };
}

Force transcribed_by(const SolverKind& kind) {
  return [&kind](Trial&, const Problem& problem, const Context& context, auto estimates) {
    Tape tape;
    const auto input = [&](std::uint32_t number) { return tape.input(number); };
    const auto transcript = kind.transcribe(problem, {tape, input, 1 << 26}, context.budget);
    if (!transcript) return false;
    std::vector<long double> values(tape.size());
    Arithmetic<long double> numbers;
    const auto weight = [&](auto i) { return input_weight<long double>(problem.lineage, i); };
    run_gates(tape, 0, tape.size(), numbers, weight, values.data());
    const long double evidence = values[raw(transcript->evidence)];
    // Where terms cancel, the tape promises only so much.
    const long double rounding = 1e-17 * values[raw(transcript->mass)];
    if (evidence == 0 && rounding == 0) throw ImpossibleEvidence();
    if (evidence <= 1e9 * rounding) return false;
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      const long double joint = values[raw(transcript->joints[i])];
      const auto share = [&](long double weight_of_worlds) {
        return std::clamp(static_cast<double>(weight_of_worlds / evidence), 0.0, 1.0);
      };
      estimates[i] = {share(joint), share(joint - rounding), share(joint + rounding)};
    }
    return true;
  };
}

Force estimated_by(const SolverKind& kind) {
  return [&kind](Trial& trial, const Problem& problem, const Context& context, auto estimates) {
    const auto solver = kind.make(problem, kBrief, context);
    if (solver == nullptr) return false;
    // After one world without a hit, every answer looks both rare and short of worlds.
    std::ranges::fill(estimates, Estimate{.probability = 0, .basis = Basis::kSampled, .worlds = 1});
    // These solvers go by the clock, so a slow machine needs more turns to hear from them.
    const auto is_told = [](const Estimate& e) { return e.worlds > 1 || e.upper - e.lower < 1; };
    const int turns = trial.truth.evidence > 0.01 && !estimates.empty() ? 50 : 1;
    for (int turn = 0; turn < turns && solver->forecast() < kForever; ++turn) {
      solver->work({0.002}, estimates);
      if (std::ranges::any_of(estimates, is_told)) break;
    }
    return true;
  };
}

// With no rounds, only the rough bounds that all tactics start from are left.
Force tightened_by(Tactic tactic) {
  return [tactic](Trial& trial, const Problem& problem, const Context& context, auto estimates) {
    const auto total_width = [&] {
      double width = 0;
      for (const Estimate& estimate : estimates) width += estimate.upper - estimate.lower;
      return width;
    };
    make_bounds_solver(problem, kBrief, context, {.rounds = 0})->work({100}, estimates);
    const double rough = total_width();
    const BoundLimits limits{1 + trial.dice.below(5), 3, 1, tactic};
    make_bounds_solver(problem, kBrief, context, limits)->work({100}, estimates);
    return total_width() < rough - 1e-3;
  };
}

// The race of some of the exact solvers, perhaps stopped.
void check_race(Trial& trial) {
  if (trial.dice.percent(50)) trial.draw_stop();
  Roster roster{.tries_easy = false, .anytime = full_roster().anytime};
  for (const Entrant& entrant : full_roster().exact) {
    if (trial.dice.percent(40) && &entrant != &full_roster().exact.back()) continue;
    roster.exact.push_back(entrant);
    trial.setting += fmt::format(" {}", entrant.kind->name);
  }
  check_forced(trial, [&](Trial&, const Problem& problem, const Context& context, auto estimates) {
    const Inference inference = infer(problem, {}, context, nullptr, roster);
    std::ranges::copy(inference.estimates, estimates.begin());
    require(trial.is_limited || std::ranges::all_of(estimates, &Estimate::exact), "no one won");
    return true;
  });
}

}  // namespace

std::vector<Check> solver_checks() {
  std::vector<Check> checks{{"race", 4, check_race}};
  const auto add = [&](const std::string& name, std::size_t weight, const Force& force) {
    checks.push_back({name, weight, [force](Trial& trial) { check_forced(trial, force); }});
  };
  for (const Entrant& entrant : full_roster().exact) {
    const SolverKind& kind = *entrant.kind;
    add(fmt::format("solver: {}", kind.name), 4, exactly_by(kind));
    if (kind.transcribe != nullptr)
      add(fmt::format("tape: {}", kind.name), 2, transcribed_by(kind));
  }
  for (const Entrant& entrant : full_roster().anytime) {
    add(fmt::format("solver: {}", entrant.kind->name), 3, estimated_by(*entrant.kind));
  }
  for (std::size_t tactic = 0; tactic < kTactics; ++tactic) {
    add(fmt::format("bounding tactic {}", tactic), 2, tightened_by(static_cast<Tactic>(tactic)));
  }
  return checks;
}

}  // namespace oddslog::sketch
