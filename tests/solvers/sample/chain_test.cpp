#include "solvers/sample/chain.h"

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "solvers/sample/sample.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using sampling::Chain;
using sampling::Random;
using sampling::Sites;
using test::ProblemBuilder;

// Three nodes of three states, each a child of the one before. Some rows have a zero.
Problem bayesian_network(std::uint64_t seed) {
  Random random(seed, 0);
  ProblemBuilder builder;
  std::vector<Literal> states = builder.group({0.2, 0.3, 0.5});
  std::vector<Literal> queries = states;
  for (int node = 1; node < 3; ++node) {
    const std::vector<Literal> parent = std::exchange(states, builder.atoms(3));
    for (const Literal given : parent) {
      const double first = random.below(5) / 5.0;
      const auto row = builder.group({first, (1 - first) / 4, (1 - first) * 3 / 4});
      for (std::size_t i = 0; i < 3; ++i) builder.rule(states[i], {given, row[i]});
    }
    queries.insert(queries.end(), states.begin(), states.end());
  }
  return builder.build(queries, {seed % 2 == 0 ? states[0] : ~states[2]});
}

Problem any_problem(std::uint64_t seed) {
  return seed % 16 == 0
             ? bayesian_network(seed / 16)
             : test::random_problem(seed, {.worlds = 512, .evidence = 3, .extremes = false});
}

// A chain whose first world fits the evidence starts from the posterior, by rejection. A move that
// is not balanced would lead away from it, however well or badly the chain mixes.
TEST(Chain, KeepsThePosterior) {
  const Budget budget;
  unsigned checked = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(200); ++seed) {
    const Problem problem = any_problem(seed);
    const auto truth = test::enumerate(problem).value_or(std::vector<double>{});
    const Sites sites(problem, budget);
    std::vector<double> hits(truth.size(), 0);
    double chains = 0;
    for (std::uint64_t stream = 0; stream < 1000; ++stream) {
      Chain chain(sites, Random(seed, stream), budget);
      if (!chain.fits_evidence()) continue;
      ASSERT_FALSE(truth.empty()) << "impossible evidence holds\n" << test::describe(problem);
      for (int sweep = 0; sweep < 4; ++sweep) chain.advance();
      ++chains;
      for (std::size_t i = 0; i < hits.size(); ++i) hits[i] += chain.holds(problem.queries[i]);
    }
    for (std::size_t i = 0; i < hits.size() && chains >= 100; ++i) {
      const double deviation = std::sqrt(std::abs(truth[i] * (1 - truth[i])) * chains);
      ASSERT_NEAR(hits[i], truth[i] * chains, 5 * deviation + (deviation > 1e-3 ? 3 : 1e-3))
          << "seed " << seed << ", query " << i << '\n'
          << test::describe(problem);
      checked += deviation > 1 && !problem.evidence.empty() ? 1 : 0;
    }
  }
  EXPECT_GT(checked, 100U);
}

TEST(Chain, FindsAWorldOfAnyPossibleEvidence) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(1000); ++seed) {
    const Problem problem = test::random_problem(seed, {.worlds = 256, .evidence = 4});
    const Sites sites(problem, budget);
    Chain chain(sites, Random(seed, 0), budget);
    const bool is_possible = test::enumerate(problem).has_value();
    for (int sweep = 0; sweep < (is_possible ? 2000 : 10) && !chain.fits_evidence(); ++sweep)
      chain.advance();
    ASSERT_EQ(chain.fits_evidence(), is_possible) << seed << '\n' << test::describe(problem);
  }
}

TEST(Sites, SumOutTheRowsOfABayesianNetwork) {
  EXPECT_EQ(Sites(bayesian_network(0), Budget()).sites.size(), 3U);
}

// Exactly 3 of 40 coins show heads, so each does with the probability 3/40, and none can turn
// alone.
Problem counted_coins() {
  ProblemBuilder builder;
  std::vector<Literal> coins;
  std::vector<Literal> count = builder.atoms(4);
  builder.rule(count[0], {});
  while (coins.size() < 40) {
    coins.push_back(builder.choice(0.7));
    const std::vector<Literal> before = std::exchange(count, builder.atoms(4));
    for (std::size_t i = 0; i < 4; ++i) {
      builder.rule(count[i], {before[i], ~coins.back()});
      if (i > 0) builder.rule(count[i], {before[i - 1], coins.back()});
    }
  }
  return builder.build(coins, {count[3]});
}

TEST(Sample, TurnsToChainsWhichDependOnTheSeedAlone) {
  const Problem problem = counted_coins();
  const SolverSettings settings{.effort = 0.3, .epsilon = 0.04};
  const auto estimates = sample(problem, settings, Context({.threads = 1}));
  const auto again = sample(problem, settings, Context({.threads = 3}));
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    EXPECT_EQ(estimates[i].basis, Basis::kChain);
    EXPECT_NEAR(estimates[i].probability, 3.0 / 40, 0.05);
    EXPECT_EQ(again[i].probability, estimates[i].probability);
  }
}

// Forty coins are all alike. No move turns them all, so each chain stays as it began.
TEST(Sample, WarnsOfChainsThatDisagree) {
  ProblemBuilder builder;
  std::vector<Literal> coins{builder.choice(0.5)};
  std::vector<Literal> evidence;
  while (coins.size() < 40) coins.push_back(builder.choice(0.5));
  for (std::size_t i = 0; i < coins.size(); ++i) {
    evidence.push_back(builder.atom());
    builder.rule(evidence.back(), {coins[i], coins[(i + 1) % coins.size()]});
    builder.rule(evidence.back(), {~coins[i], ~coins[(i + 1) % coins.size()]});
  }
  std::string warnings;
  const Context context({}, {.warning = [&](const Diagnostic& d) { warnings += d.message; }});
  const Estimate estimate =
      sample(builder.build({coins[0]}, evidence), {.effort = 0.2}, context)[0];
  EXPECT_NE(warnings.find("chains disagree"), std::string::npos) << warnings;
  EXPECT_GT(estimate.sampled_high - estimate.sampled_low, 0.3);
}

}  // namespace
}  // namespace oddslog
