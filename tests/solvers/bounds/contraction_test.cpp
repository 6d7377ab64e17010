#include "solvers/bounds/contraction.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "support/bound.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

// Arcs and edges among five nodes, of which some are all but certain, are parallel, or share a
// choice. The first three queries are monotone. The last two read the nodes with both signs.
Problem reliable_network(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  test::ProblemBuilder builder;
  const std::vector<Literal> nodes = builder.atoms(5);
  Literal edge = builder.choice(0.6);
  builder.rule(nodes[0], {edge});
  for (int edges = 0; edges < 10; ++edges) {
    if (random() % 8 > 0) edge = builder.choice(1 - std::pow(0.3, 1 + random() % 5));
    const Literal from = nodes[random() % nodes.size()];
    const Literal to = nodes[random() % nodes.size()];
    builder.rule(to, {edge, from});
    if (random() % 4 > 0) builder.rule(from, {edge, to});
  }
  const Literal apart = builder.atom();
  builder.rule(apart, {nodes[0], ~nodes[1]});
  return builder.build({nodes[2], nodes[3], nodes[4], ~nodes[1], apart});
}

TEST(Contraction, MovesNoAnswerByMoreThanItsSlack) {
  constexpr double kTolerance = 0.9;
  constexpr double kRounding = 1e-13;
  const Budget budget;
  unsigned tight = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(400); ++seed) {
    const Problem problem = reliable_network(seed);
    Problem contracted = problem;
    const double slack = bounding::contract(contracted, kTolerance, budget);
    ASSERT_LE(slack, kTolerance);
    const auto truth = test::enumerate(problem).value_or(std::vector<double>{});
    const auto moved = test::enumerate(contracted).value_or(std::vector<double>{});
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      const double gain = moved.at(i) - truth.at(i);
      ASSERT_LE(std::abs(gain), slack + kRounding) << test::describe(problem);
      tight += slack > 0 && std::abs(gain) > slack / 4 ? 1 : 0;
      if (i >= 3) continue;
      ASSERT_GE(gain, -kRounding) << test::describe(problem);
      ASSERT_LE(gain, slack * moved[i] + kRounding) << test::describe(problem);
    }
  }
  EXPECT_GT(tight, 20U);
}

// A complete graph of 40 nodes is far too wide for any relaxation to keep.
TEST(Contraction, LetsBoundsSeeThroughADenseCore) {
  test::ProblemBuilder builder;
  const std::vector<Literal> nodes = builder.atoms(40);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Literal edge = builder.choice(0.7);
      builder.rule(nodes[i], {edge, nodes[j]});
      builder.rule(nodes[j], {edge, nodes[i]});
    }
  }
  const Literal target = builder.atom();
  for (std::size_t i = 0; i < 20; ++i) {
    builder.rule(nodes[i], {builder.choice(0.05)});
    builder.rule(target, {builder.choice(0.05), nodes[20 + i]});
  }
  // The graph itself falls apart with a probability below 1e-18.
  const double truth = std::pow(1 - std::pow(0.95, 20), 2);
  const std::vector<Estimate> estimates =
      test::bound(builder.build({target, ~target}), {}, Context({.threads = 1}),
                  {.links = 4, .rounds = 1, .only = Tactic::kCertificates});
  for (const auto& [estimate, value] :
       {std::pair(estimates[0], truth), {estimates[1], 1 - truth}}) {
    EXPECT_LE(estimate.lower, value);
    EXPECT_GE(estimate.upper, value);
    EXPECT_LT(estimate.upper - estimate.lower, 1e-3);
  }
}

}  // namespace
}  // namespace oddslog
