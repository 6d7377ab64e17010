#include "solvers/sample/splitting.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "solvers/sample/sample.h"
#include "solvers/solver/solver.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using sampling::Random;
using sampling::Splitting;

// Within five standard errors, which must be small enough to mean something.
void expect_mean(const std::vector<double>& values, double expected) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  EXPECT_NEAR(mean, expected, std::min(5 * std::sqrt(squares) / count + 1e-3, 0.9));
}

// Returns whether it has estimated unlikely evidence.
bool check_splitting(const Problem& problem, std::uint64_t seed) {
  long double evidence = 0;
  long double joint = 0;
  test::for_each_world(problem.lineage, [&](const test::World& world, long double weight) {
    if (world.holds(problem.evidence)) evidence += weight;
    if (world.holds(problem.evidence) && world.holds(problem.queries[0])) joint += weight;
  });
  const Budget budget;
  const Splitting splitting(problem, budget);
  sampling::Meter meter(kForever, {});
  const auto ladder = splitting.plan(Random(seed, 0), meter).value_or(Splitting::Ladder());
  if (ladder.rungs.empty()) {
    // A contradiction that is granted almost to the end can hide a far rarer proof.
    EXPECT_LT(evidence, 1e-8);
    return false;
  }
  constexpr int kRuns = 32;
  std::vector<double> shares;
  std::vector<double> joint_shares;
  for (int run = 1; run <= kRuns; ++run) {
    const auto climb = splitting.run(ladder, Random(seed, run), meter).value_or(Splitting::Climb());
    shares.push_back(std::exp(climb.logarithm) / static_cast<double>(evidence));
    joint_shares.push_back(shares.back() * climb.frequencies.at(0));
  }
  expect_mean(shares, 1);
  expect_mean(joint_shares, static_cast<double>(joint / evidence));
  return evidence < 0.1;
}

TEST(Splitting, AgreesWithEnumeration) {
  unsigned unlikely = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(800) && !HasFailure(); ++seed) {
    Problem problem = test::random_problem(seed, {.worlds = 512, .evidence = 3});
    problem.evidence.push_back(problem.queries.back());
    SCOPED_TRACE(test::describe(problem));
    unlikely += check_splitting(problem, seed) ? 1 : 0;
  }
  EXPECT_GT(unlikely, 10U);
}

// One is cut off in a complete graph of 12, mostly by the loss of its own edges or the source's.
TEST(Sample, SplitsForARareAnswerAndDependsOnTheSeedAlone) {
  test::ProblemBuilder builder;
  const auto nodes = builder.atoms(12);
  builder.rule(nodes[0], {});
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Literal edge = builder.choice(0.95);
      builder.rule(nodes[i], {edge, nodes[j]});
      builder.rule(nodes[j], {edge, nodes[i]});
    }
  }
  const Problem problem = builder.build({~nodes[11]});
  const SolverSettings settings{.relative = 0.2, .epsilon = 0.05};
  const Estimate estimate = sample(problem, settings, Context({.threads = 1}))[0];
  EXPECT_EQ(estimate.basis, Basis::kChain);
  EXPECT_NEAR(estimate.probability / (2 * std::pow(0.05, 11)), 1, 0.3);
  EXPECT_EQ(sample(problem, settings, Context({.threads = 3}))[0].probability,
            estimate.probability);
}

}  // namespace
}  // namespace oddslog
