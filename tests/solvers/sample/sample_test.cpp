#include "solvers/sample/sample.h"

#include <gtest/gtest.h>

#include <atomic>
#include <cmath>

#include "problem/simplify/observe.h"
#include "problem/simplify/simplify.h"
#include "solvers/sample/sampler.h"
#include "solvers/sample/worlds.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using test::ProblemBuilder;

// A ring of people who each start smoking or follow a neighbour.
Problem ring(std::size_t people, double stress) {
  ProblemBuilder builder;
  const auto smokes = builder.atoms(people);
  for (std::size_t i = 0; i < people; ++i) {
    const Literal tie = builder.choice(0.4);
    builder.rule(smokes[i], {builder.choice(stress)});
    builder.rule(smokes[i], {tie, smokes[(i + 1) % people]});
    builder.rule(smokes[(i + 1) % people], {tie, smokes[i]});
  }
  return builder.build(smokes);
}

std::vector<double> frequencies(const Problem& problem, const SolverSettings& settings,
                                unsigned threads = 0) {
  std::vector<double> result;
  for (const Estimate& estimate : sample(problem, settings, Context({.threads = threads}))) {
    result.push_back(estimate.probability);
  }
  return result;
}

struct Warned {
  Warned() : context({}, {.warning = [this](const Diagnostic& d) { text += d.message; }}) {}
  std::string text;
  Context context;
};

TEST(Worlds, AreTheLeastModelsOfTheirChoices) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(300); ++seed) {
    const Problem problem = test::random_problem(seed, {.atoms = 20, .worlds = 1U << 30});
    const Lineage& lineage = problem.lineage;
    const sampling::WorldProgram program(lineage, problem.evidence, budget);
    sampling::Worlds worlds(program);
    worlds.draw(seed, 0, budget);
    worlds.draw(seed, 1, budget);
    const auto layers = test::strata(lineage);
    for (unsigned lane = 0; lane < sampling::kLanes; lane += 13) {
      test::World world;
      for (std::uint32_t choice = 0; choice < lineage.choice_count(); ++choice) {
        world.choices.push_back(worlds.holds(Literal(ChoiceId{choice}), lane) ? 1 : 0);
      }
      test::derive(lineage, layers, world);
      for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
        const Literal literal(AtomId{atom});
        ASSERT_EQ(worlds.holds(literal, lane), world.holds(literal)) << test::describe(problem);
      }
    }
  }
}

TEST(Observed, KeepsTheAnswers) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(2000); ++seed) {
    const Problem problem = test::random_problem(seed, {.worlds = 256, .evidence = 3});
    const auto before = test::enumerate(problem);
    const auto after = test::enumerate(observed(simplify(problem, budget), budget));
    ASSERT_EQ(before.has_value(), after.has_value()) << test::describe(problem);
    for (std::size_t i = 0; before && after && i < before->size(); ++i) {
      ASSERT_NEAR((*after)[i], (*before)[i], 1e-9 * (*before)[i]) << test::describe(problem);
    }
  }
}

// Unsimplified, so that the conditioning meets every shape. Any bias in it would show.
TEST(Sampler, FollowsThePosterior) {
  const Context context({.threads = 1});
  unsigned checked = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(1500); ++seed) {
    const Problem problem = test::random_problem(seed, {.worlds = 256, .evidence = 3});
    const auto truth = test::enumerate(problem);
    const auto counts = sampling::count_worlds(
        problem, {.worlds = 20'000, .seconds = 0, .worlds_in_any_case = 20'000}, context);
    if (!truth) {
      EXPECT_EQ(counts.fewest_passed, 0U) << test::describe(problem);
      continue;
    }
    for (std::size_t i = 0; i < truth->size(); ++i) {
      const Estimate estimate = sampling::estimate_from(counts.tallies[i], 1 - 1e-9);
      ASSERT_LE(estimate.sampled_low, (*truth)[i] + 1e-12) << test::describe(problem);
      ASSERT_GE(estimate.sampled_high, (*truth)[i] - 1e-12) << test::describe(problem);
      checked += estimate.worlds > 1000 && !problem.evidence.empty() ? 1 : 0;
    }
  }
  EXPECT_GT(checked, 500U);
}

TEST(Sample, IntervalsCoverAsOftenAsTheyClaim) {
  Problem problem = ring(4, 0.2);
  problem.evidence = {problem.queries[0], ~problem.queries[2]};
  problem.queries = {problem.queries[1]};
  const double truth = test::enumerate(problem).value_or(std::vector{0.0})[0];
  unsigned misses = 0;
  constexpr unsigned kRuns = 400;
  for (std::uint64_t seed = 0; seed < kRuns; ++seed) {
    const SolverSettings settings{.effort = 100, .epsilon = 0.02, .confidence = 0.7, .seed = seed};
    const Estimate estimate = sample(problem, settings, Context({.threads = 1}))[0];
    EXPECT_FALSE(estimate.exact);
    EXPECT_LE(estimate.sampled_high - estimate.probability, 0.02);
    EXPECT_LE(estimate.probability - estimate.sampled_low, 0.02);
    misses += truth < estimate.sampled_low || truth > estimate.sampled_high ? 1 : 0;
  }
  EXPECT_LE(misses, kRuns * 3 / 10);
  EXPECT_GT(misses, 0U) << "the intervals are far wider than they need be";
}

TEST(Tally, CoversEveryProbabilityExactly) {
  constexpr unsigned kWorlds = 60;
  for (int percent = 1; percent < 100; ++percent) {
    const double p = percent / 100.0;
    double covered = 0;
    double mass = std::pow(1 - p, kWorlds);
    for (unsigned hits = 0; hits <= kWorlds; ++hits) {
      const Estimate estimate = sampling::estimate_from({kWorlds, hits}, 0.9);
      if (estimate.sampled_low <= p && p <= estimate.sampled_high) covered += mass;
      mass *= p / (1 - p) * (kWorlds - hits) / (hits + 1);
    }
    EXPECT_GE(covered, 0.9) << p;
  }
}

TEST(Sample, DependsOnTheSeedAlone) {
  Problem problem = ring(30, 0.1);
  problem.evidence = {problem.queries[3], ~problem.queries[9]};
  const auto expected = frequencies(problem, {.epsilon = 0.02}, 1);
  EXPECT_EQ(frequencies(problem, {.epsilon = 0.02}, 4), expected);
  EXPECT_NE(frequencies(problem, {.epsilon = 0.02, .seed = 1}), expected);
}

TEST(Worlds, AreTheSameWithEveryVectorWidth) {
  const Budget budget;
  const Problem problem = ring(5000, 0.1);
  const sampling::WorldProgram program(problem.lineage, {}, budget);
  sampling::Worlds expected(program);
  expected.draw(1, 2, budget);
  for (const sampling::Kernel kernel : sampling::supported_kernels()) {
    sampling::Worlds worlds(program, kernel);
    worlds.draw(1, 2, budget);
    for (const Literal query : problem.queries) {
      ASSERT_EQ(worlds.where(query).words, expected.where(query).words);
    }
  }
}

TEST(Sample, ConditionsOnAnEffectOfRareCauses) {
  Problem problem = ring(5, 1e-12);
  problem.evidence = {problem.queries[0]};
  const auto truth = test::enumerate(problem).value_or(std::vector<double>{});
  Warned run;
  const auto estimates = sample(problem, {.effort = 100, .epsilon = 0.01}, run.context);
  ASSERT_EQ(truth.size(), estimates.size());
  for (std::size_t i = 0; i < truth.size(); ++i) {
    EXPECT_NEAR(estimates[i].probability, truth[i], 0.01);
  }
  EXPECT_EQ(run.text, "");
}

TEST(Sample, FixesObservedFacts) {
  ProblemBuilder builder;
  const Literal all = builder.atom();
  std::vector<Literal> seen;
  while (seen.size() < 200) seen.push_back(builder.choice(0.01));
  const auto die = builder.group({0.9, 0.06, 0.02});
  std::vector<Literal> body = seen;
  body.push_back(die[1]);
  builder.rule(all, body);
  seen.push_back(~die[0]);
  EXPECT_NEAR(frequencies(builder.build({all}, seen), {})[0], 0.6, 0.005);
}

TEST(Sample, ClaimsNothingWhenNoWorldFitsTheEvidence) {
  Problem problem = ring(400, 0.2);
  problem.evidence.assign(problem.queries.begin() + 1, problem.queries.end());
  Warned run;
  const Estimate estimate = sample(problem, {.effort = 0, .epsilon = 0.05}, run.context)[0];
  EXPECT_EQ(estimate.worlds, 0U);
  EXPECT_EQ(estimate.sampled_low, 0);
  EXPECT_EQ(estimate.sampled_high, 1);
  EXPECT_NE(run.text.find("rare or impossible"), std::string::npos) << run.text;
}

TEST(Sample, ReturnsWhatItHasWhenInterrupted) {
  std::atomic<bool> interrupt = false;
  const Context context({.interrupt = &interrupt},
                        {.progress = [&](const std::string&) { interrupt = true; }});
  const Estimate estimate = sample(ring(30, 0.1), {.epsilon = 1e-7}, context)[0];
  EXPECT_GT(estimate.worlds, 0U);
  EXPECT_LT(estimate.sampled_high - estimate.sampled_low, 0.2);
}

}  // namespace
}  // namespace oddslog
