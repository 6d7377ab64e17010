#include <gtest/gtest.h>

#include "solvers/junction/plan.h"
#include "solvers/junction/solver.h"
#include "support/exact.h"

// Each way to encode a problem, on problems that are made to need it.
namespace oddslog::test {
namespace {

using States = std::vector<Literal>;

junction::Planned plan_for(const Problem& problem) {
  const Budget budget;
  return junction::plan(simplify(problem, budget), false, {}, budget).value();
}

// A variable whose state is `function` of those of two others.
template <typename Function>
States combine(ProblemBuilder& builder, const States& a, const States& b, std::size_t size,
               Function function) {
  States result = builder.atoms(size);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j)
      builder.rule(result[function(i, j) % size], {a[i], b[j]});
  }
  return result;
}

// Functions of three dice and of each other, so that sparse tables meet dense and sparse ones.
TEST(JunctionEncoding, SparseTablesAgreeWithEnumeration) {
  int sparse = 0;
  check_seeds(kJunctionSolver, 40, [&](std::mt19937_64& random) {
    ProblemBuilder builder;
    std::vector<States> variables;
    for (const std::size_t size : {11, 12, 3})
      variables.push_back(builder.group(random_distribution(random, size)));
    const auto any = [&] { return variables[random() % variables.size()]; };
    for (int i = 0; i < 3; ++i) {
      const std::size_t factor = 1 + random() % 3;
      const States first = i == 0 ? variables[0] : variables.back();
      const States second = i == 0 ? variables[1] : any();
      variables.push_back(combine(builder, first, second, 12 + random() % 9,
                                  [&](std::size_t a, std::size_t b) { return a + factor * b; }));
    }
    States evidence{~any()[1], any()[2]};
    evidence.resize(random() % 3);
    States queries = any();
    queries.push_back(variables.back()[3]);
    Problem problem = builder.build(queries, evidence);
    sparse += plan_for(problem).schedule.listed > 0 ? 1 : 0;
    return problem;
  });
  EXPECT_GT(sparse, 20);
}

TEST(JunctionEncoding, ASumOfDiceCostsItsRules) {
  constexpr std::size_t kDice = 40;
  std::mt19937_64 random(1);
  ProblemBuilder builder;
  std::vector<double> expected = random_distribution(random, 10);
  States sum = builder.group(expected);
  for (std::size_t die = 1; die < kDice; ++die) {
    const std::vector<double> weights = random_distribution(random, 10);
    sum = combine(builder, sum, builder.group(weights), sum.size() + 9, std::plus());
    const std::vector<double> before = std::exchange(expected, std::vector<double>(sum.size()));
    for (std::size_t i = 0; i < before.size(); ++i) {
      for (std::size_t j = 0; j < 10; ++j) expected[i + j] += before[i] * weights[j];
    }
  }
  const Problem problem = builder.build(sum);
  EXPECT_LT(plan_for(problem).schedule.cells, 10 * problem.lineage.rule_count());
  expect_close(solve_exactly(kJunctionSolver, problem).value(), expected);
}

// Every finding has every disease for a cause, and is observed.
Problem diagnosis(std::mt19937_64& random, std::size_t diseases, std::size_t findings, double scale,
                  bool is_noisy) {
  ProblemBuilder builder;
  States causes;
  while (causes.size() < diseases)
    causes.push_back(builder.choice(scale * random_probability(random)));
  const States observed = builder.atoms(findings);
  for (const Literal finding : observed) {
    for (const Literal cause : causes) {
      if (is_noisy) builder.rule(finding, {cause, builder.choice(0.5)});
      if (!is_noisy && random() % 3 != 0) builder.rule(finding, {cause});
    }
  }
  return builder.build(causes, observed);
}

TEST(JunctionEncoding, SignedVariablesAgreeWithEnumeration) {
  int alternating = 0;
  check_seeds(kJunctionSolver, 20, [&](std::mt19937_64& random) {
    const double scale = random() % 2 == 0 ? 1 : 1e-9;
    Problem problem = diagnosis(random, 14, 8, scale, false);
    alternating += plan_for(problem).schedule.alternates ? 1 : 0;
    return problem;
  });
  EXPECT_GT(alternating, 5);
}

TEST(JunctionEncoding, APositiveFindingDoublesTheCost) {
  std::mt19937_64 random(1);
  EXPECT_LT(plan_for(diagnosis(random, 40, 12, 0.1, true)).schedule.cells, 100 * 40 << 12);
}

// Four chains of nodes with six states hang on one root. A node has the root and the node before it
// for parents, so the first four have the same parents. Its rows are certain or pick one of two.
TEST(JunctionEncoding, TheStatesOfANodeAreOneVariableInSpiteOfZeros) {
  std::mt19937_64 random(1);
  ProblemBuilder builder;
  const States root = builder.group(random_distribution(random, 6));
  const States start = builder.group(random_distribution(random, 6));
  States all;
  for (int chain = 0; chain < 4; ++chain) {
    States before = start;
    for (int step = 0; step < 8; ++step) {
      const States states = builder.atoms(6);
      for (std::size_t row = 0; row < 36; ++row) {
        const std::size_t state = random() % 6;
        if (state > 1) {
          builder.rule(states[state], {root[row / 6], before[row % 6]});
          continue;
        }
        const States picks = builder.group(random_distribution(random, 2));
        for (const int i : {0, 1})
          builder.rule(states[i], {root[row / 6], before[row % 6], picks[i]});
      }
      all.insert(all.end(), states.begin(), states.end());
      before = states;
    }
  }
  EXPECT_LE(plan_for(builder.build(all)).schedule.width, 3);
}

}  // namespace
}  // namespace oddslog::test
