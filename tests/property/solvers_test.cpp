#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "app/engine/session.h"
#include "language/program/reader.h"
#include "problem/simplify/cone.h"
#include "problem/simplify/simplify.h"
#include "property/property.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/bounds/solver.h"
#include "solvers/portfolio/roster.h"
#include "solvers/solver/estimates.h"

// The portfolio would give nearly all of these small programs to its first solver, so here each is
// forced on them. Half are not simplified, since that would leave most of them nothing to do.
namespace oddslog::sketch {
namespace {

// Fills in the estimates, and returns false if the problem does not suit.
using Force = std::function<bool(const Problem&, const Context&, std::span<Estimate>)>;

std::string fault_of(const Estimate& estimate, double truth) {
  constexpr double kTolerance = 1e-9;
  const bool is_bounded =
      estimate.lower - kTolerance <= truth && truth <= estimate.upper + kTolerance;
  // Six standard deviations: the sampler's own tests check its intervals closely.
  // A chain's worlds are only estimated, so it must lie near its own interval.
  const double leeway = estimate.basis == Basis::kChain
                            ? 2 * (estimate.sampled_high - estimate.sampled_low)
                            : 3 / std::sqrt(static_cast<double>(estimate.worlds));
  const bool is_far = estimate.worlds > 0 && std::abs(estimate.probability - truth) > leeway;
  if (is_bounded && !is_far) return {};
  return " is " + std::to_string(estimate.probability) + ", not " + std::to_string(truth);
}

// Returns how many uncertain answers of derived atoms the solver told something about.
std::size_t check_forced(std::uint64_t seeds, const Force& force) {
  std::size_t reached = 0;
  check_property(4'000'000, seeds, [&](const Sketch& sketch, const Truth& truth) -> std::string {
    const std::string text = program_text(sketch);
    const Call call({.threads = 1});
    Session session;
    read_program(session.program, session.database, "sketch.pl", text, call);
    try {
      const GroundProgram ground = session.ground({}, false, call);
      const Problem& whole = ground.problem;
      Problem problem = ConeExtractor(whole.lineage).extract(whole.queries, whole.evidence);
      if (text.size() % 2 == 0) problem = simplify(problem, call.budget);
      std::vector<Estimate> estimates(problem.queries.size());
      if (!force(problem, call, estimates)) return {};
      for (std::size_t i = 0; i < estimates.size(); ++i) {
        const std::string atom(ground.answers.text(i));
        if (truth.evidence == 0) {
          if (estimates[i].exact) return "impossible evidence was accepted";
          continue;
        }
        const double p = truth.answers.at(atom);
        if (const std::string fault = fault_of(estimates[i], p); !fault.empty())
          return atom + fault;
        const bool is_told =
            estimates[i].worlds > 1 || estimates[i].upper - estimates[i].lower < 0.5;
        reached += is_told && p > 0 && p < 1 && !problem.queries[i].is_choice() ? 1 : 0;
      }
    } catch (const ImpossibleEvidence&) {
      if (truth.evidence > 0) return "possible evidence was refused";
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kEvidence || truth.evidence > 0) throw;
    }
    return {};
  });
  return reached;
}

constexpr SolverSettings kBrief{.convergence = 1e-6, .epsilon = 0.05};

TEST(ForcedSolvers, EachExactOneEqualsEnumeration) {
  for (const Entrant& entrant : full_roster().exact) {
    SCOPED_TRACE(entrant.kind->name);
    const auto force = [&](const Problem& problem, const Context& context, auto estimates) {
      const auto solver = entrant.kind->make(problem, kBrief, context);
      if (solver == nullptr) return false;
      EXPECT_TRUE(solver->work({100}, estimates));
      EXPECT_TRUE(std::ranges::all_of(estimates, &Estimate::exact));
      return true;
    };
    EXPECT_GT(check_forced(300, force), 0) << "never reached";
  }
}

TEST(ForcedSolvers, EachTranscriptEqualsEnumeration) {
  for (const Entrant& entrant : full_roster().exact) {
    if (entrant.kind->transcribe == nullptr) continue;
    SCOPED_TRACE(entrant.kind->name);
    const auto force = [&](const Problem& problem, const Context& context, auto estimates) {
      Tape tape;
      const auto input = [&](std::uint32_t number) { return tape.input(number); };
      const auto transcript =
          entrant.kind->transcribe(problem, {tape, input, 1 << 26}, context.budget);
      if (!transcript) return false;
      std::vector<long double> values(tape.size());
      Arithmetic<long double> numbers;
      const auto weight = [&](auto i) { return input_weight<long double>(problem.lineage, i); };
      run_gates(tape, 0, tape.size(), numbers, weight, values.data());
      const long double evidence = values[raw(transcript->evidence)];
      if (evidence < 1e-15) throw ImpossibleEvidence();
      for (std::size_t i = 0; i < estimates.size(); ++i) {
        const long double joint = values[raw(transcript->joints[i])];
        estimates[i] = Estimate::exactly(static_cast<double>(joint / evidence));
      }
      return true;
    };
    EXPECT_GT(check_forced(300, force), 0) << "never reached";
  }
}

TEST(ForcedSolvers, EachAnytimeOneHoldsTheTruth) {
  for (const Entrant& entrant : full_roster().anytime) {
    SCOPED_TRACE(entrant.kind->name);
    const auto force = [&](const Problem& problem, const Context& context, auto estimates) {
      const auto solver = entrant.kind->make(problem, kBrief, context);
      // After one world without a hit, every answer looks both rare and short of worlds.
      std::ranges::fill(estimates,
                        Estimate{.probability = 0, .basis = Basis::kSampled, .worlds = 1});
      if (solver != nullptr) solver->work({0.01}, estimates);
      return solver != nullptr;
    };
    EXPECT_GT(check_forced(150, force), 0) << "never reached";
  }
}

// With no rounds, only the rough bounds that all tactics start from are left.
TEST(ForcedSolvers, EachBoundingTacticHoldsTheTruth) {
  for (const Tactic tactic : {Tactic::kInfluence, Tactic::kCertificates, Tactic::kChoiceSets}) {
    SCOPED_TRACE("tactic " + std::to_string(raw(tactic)));
    std::size_t gains = 0;
    check_forced(150, [&](const Problem& problem, const Context& context, auto estimates) {
      make_bounds_solver(problem, kBrief, context, {.rounds = 0})->work({100}, estimates);
      const std::vector<Estimate> rough(estimates.begin(), estimates.end());
      const BoundLimits limits{1 + problem.lineage.rule_count() % 5, 3, 1, tactic};
      make_bounds_solver(problem, kBrief, context, limits)->work({100}, estimates);
      for (std::size_t i = 0; i < rough.size(); ++i) {
        const double before = rough[i].upper - rough[i].lower;
        gains += estimates[i].upper - estimates[i].lower < before - 1e-3 ? 1 : 0;
      }
      return true;
    });
    EXPECT_GT(gains, 0) << "never reached";
  }
}

}  // namespace
}  // namespace oddslog::sketch
