#include <gtest/gtest.h>

#include <cmath>

#include "solvers/junction/junction.h"
#include "support/example_problems.h"

// Problems beyond enumeration, whose answers are known by other means.
namespace oddslog::test {
namespace {

struct Solved {
  unsigned width;
  std::vector<double> answers;
};

Solved solve(const Problem& problem, const Workers* workers = nullptr) {
  const Budget budget;
  const JunctionPlan plan = plan_junction(problem, {.seconds = 5}, budget).value();
  const auto estimates = solve_junction(problem, plan, budget, {workers}).value();
  Solved solved{plan.width};
  for (const Estimate& estimate : estimates) {
    EXPECT_TRUE(estimate.exact);
    solved.answers.push_back(estimate.probability);
  }
  return solved;
}

// Each of `size` atoms has its own cause, and spreads to every other.
Problem clique_problem(std::size_t size, double outbreak, double spread) {
  ProblemBuilder builder;
  const auto ill = builder.atoms(size);
  for (const Literal one : ill) {
    builder.rule(one, {builder.choice(outbreak)});
    for (const Literal other : ill) {
      if (one != other) builder.rule(one, {other, builder.choice(spread)});
    }
  }
  return builder.build(ill);
}

// Sums over the number k of atoms that can reach a given one (Gilbert 1959).
double clique_answer(int size, double outbreak, double spread) {
  const auto choose = [](int n, int k) {
    return std::round(std::tgamma(n + 1) / std::tgamma(k + 1) / std::tgamma(n - k + 1));
  };
  std::vector<double> all_reach{0};
  const auto exactly = [&](int k, int n) {
    return choose(n - 1, k - 1) * all_reach[k] * std::pow(1 - spread, k * (n - k));
  };
  for (int n = 1; n <= size; ++n) {
    double fewer = 0;
    for (int k = 1; k < n; ++k) fewer += exactly(k, n);
    all_reach.push_back(1 - fewer);
  }
  double answer = 0;
  for (int k = 1; k <= size; ++k)
    answer -= exactly(k, size) * std::expm1(k * std::log1p(-outbreak));
  return answer;
}

TEST(JunctionAtScale, CliqueMatchesItsRecurrenceOnAnyNumberOfThreads) {
  const Problem problem = clique_problem(7, 0.1, 0.2);
  const Solved alone = solve(problem);
  for (const double answer : alone.answers) EXPECT_NEAR(answer, clique_answer(7, 0.1, 0.2), 1e-12);
  const Workers workers;
  EXPECT_EQ(solve(problem, &workers).answers, alone.answers);
}

TEST(JunctionAtScale, TinyProbabilitiesInCyclesKeepTheirDigits) {
  for (const double outbreak : {1e-6, 1e-12, 1e-25, 1e-100, 1e-300}) {
    Problem problem = clique_problem(4, outbreak, 0.5);
    const double expected = clique_answer(4, outbreak, 0.5);
    EXPECT_NEAR(solve(problem).answers[0], expected, 1e-9 * expected);
    problem.queries.resize(1);
    EXPECT_NEAR(solve(problem).answers[0], expected, 1e-9 * expected);
  }
}

TEST(JunctionAtScale, ToleranceGivesBoundsThatHoldTheAnswer) {
  Problem problem = clique_problem(5, 1e-7, 0.5);
  problem.queries.resize(1);
  const Budget budget;
  const JunctionPlan plan = plan_junction(problem, {}, budget).value();
  const Estimate estimate = solve_junction(problem, plan, budget, {.tolerance = 0.01}).value()[0];
  const double expected = clique_answer(5, 1e-7, 0.5);
  EXPECT_FALSE(estimate.exact);
  EXPECT_LT(estimate.lower, expected);
  EXPECT_GT(estimate.upper, expected);
  EXPECT_LT(estimate.upper - estimate.lower, 0.01 * expected);
}

TEST(JunctionAtScale, EvidenceBeyondTheWidestArithmeticGivesBounds) {
  ProblemBuilder builder;
  const auto pair = builder.atoms(2);
  std::vector<Literal> seen;
  builder.rule(pair[0], {pair[1], builder.choice(0.5)});
  builder.rule(pair[1], {pair[0], builder.choice(0.5)});
  while (seen.size() < 5) seen.push_back(builder.choice(1e-300));
  builder.rule(pair[0], seen);
  const Problem problem = builder.build({pair[1]}, {pair[0]});
  const Budget budget;
  const Estimate estimate =
      solve_junction(problem, plan_junction(problem, {}, budget).value(), budget).value()[0];
  EXPECT_FALSE(estimate.exact);
  EXPECT_LE(estimate.lower, 0.5);
  EXPECT_GE(estimate.upper, 0.5);
}

// The distribution of a grid's last `side` + 1 cells, moved on one cell at a time.
double grid_answer(std::size_t side, double probability) {
  const std::size_t states = std::size_t{2} << side;
  std::vector<double> chances(states, 0);
  chances[1] = 1;
  for (std::size_t at = 1; at < side * side; ++at) {
    std::vector<double> next(states, 0);
    for (std::size_t state = 0; state < states; ++state) {
      const auto sources =
          (state >> (side - 1) & 1) + (at % side > 0 ? (state & 1) + (state >> side) : 0);
      const double miss = std::pow(1 - probability, sources);
      next[2 * state % states] += chances[state] * miss;
      next[2 * state % states + 1] += chances[state] * (1 - miss);
    }
    chances = next;
  }
  double crossed = 0;
  for (std::size_t state = 1; state < states; state += 2) crossed += chances[state];
  return crossed;
}

TEST(JunctionAtScale, GridGetsASweepingOrder) {
  EXPECT_NEAR(solve(grid_problem(10, 0.5)).answers[0], grid_answer(10, 0.5), 1e-12);
  EXPECT_LE(plan_junction(grid_problem(16, 0.5), {}, Budget()).value().width, 18);
}

TEST(JunctionAtScale, HiddenMarkovModelHasWidthOneAndDoesNotUnderflow) {
  constexpr std::size_t kStates = 10;
  const auto emission = [](std::size_t state) { return 1e-3 * static_cast<double>(state + 1); };
  ProblemBuilder builder;
  std::vector<Literal> now = builder.atoms(kStates);
  builder.rule(now[0], {});
  std::vector<double> belief(kStates, 0);
  belief[0] = 1;
  std::vector<Literal> seen;
  while (seen.size() < 3000) {
    const std::vector<Literal> then = builder.atoms(kStates);
    std::vector<double> next(kStates, 0);
    seen.push_back(builder.atom());
    double likelihood = 0;
    for (std::size_t state = 0; state < kStates; ++state) {
      builder.rule(seen.back(), {now[state], builder.choice(emission(state))});
      const std::vector<double> moves = state % 3 == 2 ? std::vector{1.0} : std::vector{0.3, 0.7};
      const std::vector<Literal> move = builder.group(moves);
      for (std::size_t i = 0; i < moves.size(); ++i) {
        builder.rule(then[(state + i + 1) % kStates], {now[state], move[i]});
        next[(state + i + 1) % kStates] += belief[state] * emission(state) * moves[i];
      }
      likelihood += belief[state] * emission(state);
    }
    for (std::size_t state = 0; state < kStates; ++state) belief[state] = next[state] / likelihood;
    now = then;
  }
  const Solved solved = solve(builder.build(now, seen));
  EXPECT_LE(solved.width, 2);
  for (std::size_t state = 0; state < kStates; ++state) {
    EXPECT_NEAR(solved.answers[state], belief[state], 1e-10);
  }
}

TEST(JunctionAtScale, CountOfCoinsIsOneVariableForEachToss) {
  constexpr std::size_t kTosses = 60;
  ProblemBuilder builder;
  std::vector<Literal> count = builder.atoms(1);
  builder.rule(count[0], {});
  while (count.size() <= kTosses) {
    const Literal heads = builder.choice(0.5);
    const std::vector<Literal> next = builder.atoms(count.size() + 1);
    for (std::size_t i = 0; i < count.size(); ++i) {
      builder.rule(next[i], {count[i], ~heads});
      builder.rule(next[i + 1], {count[i], heads});
    }
    count = next;
  }
  const Solved solved = solve(builder.build(count));
  EXPECT_LE(solved.width, 2);
  EXPECT_DOUBLE_EQ(solved.answers[2], 1770 * 0x1p-60);
}

TEST(JunctionAtScale, LongChainAndManyCausesNeedNoSimplifying) {
  EXPECT_NEAR(solve(chain_problem(100'000, 0.99999)).answers[0], std::pow(0.99999, 1e5), 1e-10);
  EXPECT_NEAR(solve(causes_problem(100'000, 1e-20)).answers[0], 1e-15, 1e-24);
}

// The rules come in another order than the alternatives, which a chain of causes cannot afford.
TEST(JunctionAtScale, LargeDisjunctionHasSmallWidth) {
  constexpr std::size_t kSize = 5000;
  ProblemBuilder builder;
  const auto picked = builder.group(std::vector(kSize, 1.0 / kSize));
  const auto lucky = builder.atoms(kSize);
  const Literal wins = builder.atom();
  for (std::size_t i = 0; i < kSize; ++i) {
    builder.rule(lucky[i], {picked[i * 1237 % kSize], builder.choice(i % 2 == 0 ? 0.2 : 0.6)});
    builder.rule(wins, {lucky[i]});
  }
  const Solved solved = solve(builder.build({lucky[1], picked[0]}, {wins, ~picked[2]}));
  EXPECT_LE(solved.width, 3);
  EXPECT_NEAR(solved.answers[0], 0.6 / (0.4 * kSize - 0.2), 1e-12);
  EXPECT_NEAR(solved.answers[1], 0.2 / (0.4 * kSize - 0.2), 1e-12);
}

TEST(JunctionAtScale, ConflictInLongEvidenceIsNarrowedDown) {
  Problem problem = chain_problem(2000, 0.5);
  for (std::uint32_t atom = 1; atom <= 2000; ++atom) problem.evidence.emplace_back(AtomId{atom});
  problem.evidence[1998] = ~problem.evidence[1998];
  try {
    solve(problem);
    FAIL() << "the evidence was taken for possible";
  } catch (const ImpossibleEvidence& error) {
    EXPECT_EQ(error.conflict, (std::vector<std::size_t>{1998, 1999}));
  }
}

TEST(JunctionLimits, PlanKeepsToThem) {
  const Budget budget;
  EXPECT_FALSE(plan_junction(contagion_problem(2000, 1, 0.1, 0.2), {.seconds = 100}, budget));
  EXPECT_FALSE(plan_junction(clique_problem(100, 0.1, 0.2), {}, budget));
  const Problem clique = clique_problem(7, 0.1, 0.2);
  const JunctionPlan plan = plan_junction(clique, {}, budget).value();
  EXPECT_EQ(plan.width, 6);
  EXPECT_TRUE(plan_junction(clique, {plan.seconds, plan.bytes}, budget));
  EXPECT_FALSE(plan_junction(clique, {.seconds = plan.seconds / 2}, budget));
  EXPECT_FALSE(plan_junction(clique, {.bytes = plan.bytes / 2}, budget));
}

TEST(JunctionLimits, SolveStopsAtTheDeadlineOrTheBudget) {
  const Problem clique = clique_problem(7, 0.1, 0.2);
  const JunctionPlan plan = plan_junction(clique, {}, Budget()).value();
  EXPECT_FALSE(solve_junction(clique, plan, Budget(), {.seconds = 0}));
  const Budget spent(Resources{.memory = 1});
  EXPECT_THROW(spent.reserve(1 << 30), Error);
  EXPECT_THROW(solve_junction(clique, plan, spent), Error);
}

}  // namespace
}  // namespace oddslog::test
