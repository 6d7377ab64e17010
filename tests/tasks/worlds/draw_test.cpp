#include "tasks/worlds/draw.h"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <vector>

#include "support/enumerate.h"
#include "support/random_problem.h"
#include "tasks/worlds/chain_rule.h"
#include "tasks/worlds/world_circuit.h"

namespace oddslog {
namespace {

// By the truth of the queries.
using Shares = std::map<std::vector<bool>, double>;

template <typename IsTrue>
std::vector<bool> truths(const Problem& problem, IsTrue holds) {
  std::vector<bool> values;
  for (const Literal query : problem.queries) values.push_back(holds(query));
  return values;
}

// Empty if the evidence is impossible.
Shares posterior(const Problem& problem) {
  std::map<std::vector<bool>, long double> joint;
  long double total = 0;
  test::for_each_world(problem.lineage, [&](const test::World& world, long double weight) {
    if (!world.holds(problem.evidence)) return;
    joint[truths(problem, [&](Literal literal) { return world.holds(literal); })] += weight;
    total += weight;
  });
  Shares shares;
  for (const auto& [values, weight] : joint) shares[values] = static_cast<double>(weight / total);
  return shares;
}

// The queries are joined by some choices, so that their joint distribution is checked too.
Problem asked_about_choices(Problem problem) {
  for (std::uint32_t i = 0; i < std::min<std::size_t>(3, problem.lineage.choice_count()); ++i) {
    problem.queries.emplace_back(ChoiceId{i});
  }
  return problem;
}

void expect_shares(Shares counts, const Shares& expected, double draws) {
  for (const auto& [values, count] : counts) EXPECT_TRUE(expected.contains(values));
  for (const auto& [values, share] : expected) {
    EXPECT_NEAR(counts[values], share * draws, 4 + 5.5 * std::sqrt(share * (1 - share) * draws));
  }
}

void expect_posterior(const Problem& problem, std::uint64_t seed, const Context& context) {
  constexpr std::size_t kDraws = 1000;
  const Shares expected = posterior(problem);
  Shares counts;
  const auto draw = [&] {
    draw_worlds(problem, {kDraws, seed}, context,
                [&](Holds holds) { ++counts[truths(problem, holds)]; });
  };
  if (expected.empty()) {
    EXPECT_THROW(draw(), ImpossibleEvidence);
    return;
  }
  draw();
  expect_shares(counts, expected, kDraws);
}

TEST(Draw, FollowsThePosterior) {
  const Context context({.threads = 1});
  for (std::uint64_t seed = 0; seed < test::seed_count(300); ++seed) {
    const Problem problem = asked_about_choices(test::random_problem(seed, {.evidence = 4}));
    SCOPED_TRACE(test::describe(problem));
    expect_posterior(problem, seed, context);
  }
}

TEST(Draw, AWalkDownTheCircuitFollowsThePosterior) {
  constexpr int kDraws = 500;
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(300); ++seed) {
    const Problem problem = asked_about_choices(test::random_problem(seed, {.evidence = 4}));
    SCOPED_TRACE(test::describe(problem));
    const Shares expected = posterior(problem);
    if (expected.empty()) continue;
    const std::vector<EvidencePart> parts = evidence_parts(problem, budget);
    std::vector<WorldCircuit> circuits;
    for (const EvidencePart& part : parts) {
      if (auto circuit = WorldCircuit::compile(part.problem, 0, budget))
        circuits.push_back(*circuit);
    }
    ASSERT_EQ(circuits.size(), parts.size());
    std::mt19937_64 random(seed);
    const Outcomes outcomes(problem.lineage);
    LeastModel model(problem.lineage);
    Shares counts;
    for (int i = 0; i < kDraws; ++i) {
      World world = outcomes.draw(random);
      for (std::size_t j = 0; j < parts.size(); ++j)
        parts[j].copy_into(world, circuits[j].draw(random, budget));
      model.derive(world);
      ++counts[truths(problem, [&](Literal literal) { return model.holds(literal); })];
    }
    expect_shares(counts, expected, kDraws);
  }
}

TEST(Draw, DrawingGroupByGroupFollowsThePosterior) {
  constexpr std::size_t kDraws = 400;
  const Context context({.threads = 1});
  for (std::uint64_t seed = 0; seed < test::seed_count(150); ++seed) {
    const Problem problem = asked_about_choices(test::random_problem(seed, {.evidence = 4}));
    SCOPED_TRACE(test::describe(problem));
    const Shares expected = posterior(problem);
    if (expected.empty()) continue;
    const auto chain = ChainRule::compile(problem, 0, context);
    if (!chain) FAIL();
    std::mt19937_64 random(seed);
    LeastModel model(problem.lineage);
    Shares counts;
    for (const World& world : chain->draw(kDraws, random, context.budget)) {
      model.derive(world);
      ++counts[truths(problem, [&](Literal literal) { return model.holds(literal); })];
    }
    expect_shares(counts, expected, kDraws);
  }
}

}  // namespace
}  // namespace oddslog
