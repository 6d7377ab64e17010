#include "solvers/bounds/flow.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

#include "solvers/bounds/solver.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using test::ProblemBuilder;

std::vector<Estimate> by_flows(const Problem& problem) {
  const Context context({.threads = 1});
  const SolverSettings settings{.effort = 600};
  std::vector<Estimate> estimates(problem.queries.size());
  kFlowSolver.make(problem, settings, context)->work({600}, estimates);
  return estimates;
}

// Edges are directed or not, and some share a choice. Many are strong enough to make anchors.
Problem small_network(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  ProblemBuilder builder;
  std::vector<Literal> nodes = builder.atoms(6);
  Literal edge = builder.choice(0.9);
  builder.rule(nodes[0], {});
  for (int edges = 0; edges < 11; ++edges) {
    if (random() % 8 > 0) edge = builder.choice(1 - std::pow(0.7, 1 + random() % 8));
    const Literal from = nodes[random() % nodes.size()];
    const Literal to = nodes[random() % nodes.size()];
    builder.rule(to, {edge, from});
    if (random() % 2 == 0) builder.rule(from, {random() % 8 > 0 ? edge : ~edge, to});
  }
  nodes[1] = ~nodes[1];
  return builder.build(nodes);
}

TEST(Flows, HoldTheTruth) {
  unsigned close = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(800); ++seed) {
    const Problem problem =
        seed % 2 == 0 ? small_network(seed) : test::random_problem(seed, {.worlds = 256});
    const auto truth = test::enumerate(problem).value_or(std::vector<double>{});
    const std::vector<Estimate> estimates = by_flows(problem);
    for (std::size_t i = 0; i < truth.size(); ++i) {
      ASSERT_LE(estimates[i].lower, truth[i] * (1 + 1e-13)) << test::describe(problem);
      ASSERT_GE(estimates[i].upper, truth[i] * (1 - 1e-13)) << test::describe(problem);
      close += truth[i] < 1 && estimates[i].lower > 0.95 * truth[i] ? 1 : 0;
    }
  }
  EXPECT_GT(close, 500U);
}

// In each stage, so many paths of two edges lead from one hub to the next. The hubs are the
// queries.
Problem stages(int count, int paths, double probability) {
  ProblemBuilder builder;
  const auto hubs = builder.atoms(count + 1);
  builder.rule(hubs[0], {});
  for (int i = 0; i < count * paths; ++i) {
    const Literal middle = builder.atom();
    builder.rule(middle, {builder.choice(probability), hubs[i / paths]});
    builder.rule(hubs[i / paths + 1], {builder.choice(probability), middle});
  }
  return builder.build({hubs.begin() + 1, hubs.end()});
}

TEST(Flows, AreExactOnSeparatePaths) {
  EXPECT_NEAR(by_flows(stages(1, 5, 0.3))[0].lower, 1 - std::pow(0.91, 5), 1e-9);
  EXPECT_NEAR(by_flows(stages(4, 1, 0.8))[3].lower, std::pow(0.8, 8), 1e-9);
}

TEST(Flows, GoFarByAnchors) {
  const Problem problem = stages(12, 40, 0.4);
  const Budget budget;
  const AtomId last = problem.queries.back().atom();
  const bounding::RuleGraph graph = bounding::rule_graphs(problem.lineage, {&last, 1}, budget)[0];
  const bounding::Anchors source(graph, budget);
  EXPECT_LT(bounding::Flow().lower_bound(graph, source, graph.targets[0].node, 1, budget), 0.1);

  const double truth = std::pow(1 - std::pow(0.84, 40), 12);
  const double lower = by_flows(problem).back().lower;
  EXPECT_LE(lower, truth);
  EXPECT_GT(lower, 0.9 * truth);
}

}  // namespace
}  // namespace oddslog
