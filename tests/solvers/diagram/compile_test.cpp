#include <gtest/gtest.h>

#include <cmath>

#include "solvers/arithmetic/inputs.h"
#include "solvers/diagram/solver.h"
#include "support/conflict.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

constexpr std::uint64_t kNoStepLimit = 1ULL << 50;

class CompileTest : public testing::TestWithParam<Knowledge> {
 protected:
  std::optional<std::vector<double>> solve(const Problem& problem,
                                           std::uint64_t max_steps = kNoStepLimit) {
    std::vector<Estimate> estimates(problem.queries.size());
    const Turn turn{static_cast<double>(max_steps) / 5e6};
    if (!kDiagramSolver.make(problem, {.knowledge = GetParam()}, context_)->work(turn, estimates))
      return std::nullopt;
    std::vector<double> probabilities(estimates.size());
    std::ranges::transform(estimates, probabilities.begin(), &Estimate::probability);
    return probabilities;
  }
  // Not a number if the steps are too few.
  double solve_one(const Problem& problem, std::uint64_t max_steps) {
    return solve(problem, max_steps).value_or(std::vector<double>{NAN}).front();
  }

  // Whether one corner of a grid reaches the opposite one over undirected edges.
  static Problem grid(std::size_t rows, std::size_t columns) {
    test::ProblemBuilder builder;
    const std::vector<Literal> reached = builder.atoms(rows * columns);
    builder.rule(reached.front(), {});
    const auto link = [&](std::size_t one, std::size_t other) {
      const Literal edge = builder.choice(0.5);
      builder.rule(reached[one], {reached[other], edge});
      builder.rule(reached[other], {reached[one], edge});
    };
    for (std::size_t i = 0; i < reached.size(); ++i) {
      if ((i + 1) % columns != 0) link(i, i + 1);
    }
    for (std::size_t i = columns; i < reached.size(); ++i) link(i - columns, i);
    return builder.build({reached.back()});
  }

 private:
  Context context_;
};

INSTANTIATE_TEST_SUITE_P(Both, CompileTest, testing::Values(Knowledge::kSdd, Knowledge::kBdd));

TEST_P(CompileTest, AgreesWithEnumeration) {
  for (std::uint64_t seed = 0; seed < test::seed_count(1500); ++seed) {
    Problem problem = test::random_problem(seed, {.atoms = 10, .evidence = 4});
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + test::describe(problem));
    const auto expected = test::enumerate(problem);
    try {
      const std::vector<double> found = solve(problem).value_or(std::vector<double>());
      ASSERT_TRUE(expected && expected->size() == found.size());
      for (std::size_t i = 0; i < found.size(); ++i) {
        ASSERT_NEAR(found[i], (*expected)[i], (*expected)[i] * 1e-11);
      }
    } catch (const ImpossibleEvidence& impossible) {
      test::expect_minimal_conflict(problem, impossible.conflict);
    }
  }
}

// In the order of their making, the edges along a row would all come before those across it.
TEST_P(CompileTest, FindsANarrowOrderForALadder) {
  const Problem small = grid(2, 6);
  EXPECT_NEAR(solve_one(small, kNoStepLimit), test::enumerate(small).value().front(), 1e-14);
  const double along_rows = solve_one(grid(2, 24), 10'000'000);
  EXPECT_NEAR(along_rows / solve_one(grid(24, 2), 10'000'000), 1, 1e-12);
}

// Small problems get junction trees, so the tapes of diagrams are checked here, directly.
TEST(TranscribedDiagram, AgreesWithEnumeration) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(1000) && !HasFailure(); ++seed) {
    const Problem problem = test::random_problem(seed, {.worlds = 256});
    SCOPED_TRACE(test::describe(problem));
    Tape tape;
    const auto input = [&](std::uint32_t number) { return tape.input(number); };
    const Transcript found =
        kDiagramSolver.transcribe(problem, {tape, input, 1 << 24}, budget).value();

    std::vector<double> values(tape.size());
    Arithmetic<double> doubles;
    const auto weight = [&](std::uint32_t i) { return input_weight<double>(problem.lineage, i); };
    run_gates(tape, 0, values.size(), doubles, weight, values.data());
    const double evidence = values[raw(found.evidence)];
    const auto expected = test::enumerate(problem);
    ASSERT_EQ(evidence > 0, expected.has_value());
    for (std::size_t i = 0; expected && i < expected->size(); ++i) {
      ASSERT_NEAR(values[raw(found.joints[i])] / evidence, (*expected)[i], 1e-9 * (*expected)[i]);
    }
  }
}

TEST_P(CompileTest, GivesUpWhenTheStepsRunOut) { EXPECT_FALSE(solve(grid(12, 12), 500'000)); }

TEST_P(CompileTest, LongEvidenceOnAChainIsLinear) {
  constexpr std::size_t kSteps = 5000;
  test::ProblemBuilder builder;
  std::vector<Literal> seen;
  Literal rain = builder.choice(0.5);
  double belief = 0.5;
  for (std::size_t step = 0; step < kSteps; ++step) {
    const Literal next = builder.atom();
    builder.rule(next, {rain, builder.choice(0.7)});
    builder.rule(next, {~rain, builder.choice(0.3)});
    rain = next;
    const Literal wet = builder.atom();
    builder.rule(wet, {rain, builder.choice(0.9)});
    builder.rule(wet, {~rain, builder.choice(0.2)});
    const bool is_wet = step % 3 != 0;
    seen.push_back(is_wet ? wet : ~wet);

    const double prior = 0.7 * belief + 0.3 * (1 - belief);
    const double joint = prior * (is_wet ? 0.9 : 0.1);
    belief = joint / (joint + (1 - prior) * (is_wet ? 0.2 : 0.8));
  }
  EXPECT_NEAR(solve_one(builder.build({rain}, seen), 1000 * kSteps), belief, 1e-11);
}

TEST_P(CompileTest, AWideDisjunctionSelectsAmongOtherChoices) {
  constexpr std::size_t kSides = 2000;
  test::ProblemBuilder builder;
  const Literal wins = builder.atom();
  for (const Literal side : builder.group(std::vector<double>(kSides, 1.0 / kSides))) {
    builder.rule(wins, {builder.choice(0.25), side});
  }
  EXPECT_NEAR(solve_one(builder.build({wins}), 1000 * kSides), 0.25, 1e-13);
}

}  // namespace
}  // namespace oddslog
