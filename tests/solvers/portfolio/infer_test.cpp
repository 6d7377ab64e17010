#include "solvers/portfolio/infer.h"

#include <gtest/gtest.h>

#include <cmath>

#include "solvers/diagram/easy.h"
#include "solvers/portfolio/task.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog::test {
namespace {

void expect_exactly(const Estimate& estimate, double truth) {
  EXPECT_TRUE(estimate.exact);
  EXPECT_NEAR(estimate.probability, truth, 1e-9 * truth + 1e-300);
}

TEST(Easy, AgreesWithEnumeration) {
  const Context context;
  std::size_t solved = 0;
  for (std::uint64_t seed = 0; seed < seed_count(1500) && !HasFailure(); ++seed) {
    const Problem problem = random_problem(seed);
    const auto truth = enumerate(problem);
    if (!truth) continue;
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + describe(problem));
    std::vector<Estimate> estimates(problem.queries.size());
    solve_easy(problem, estimates, context);
    for (std::uint32_t query = 0; query < estimates.size(); ++query) {
      if (!estimates[query].exact) continue;
      expect_exactly(estimates[query], (*truth)[query]);
      ++solved;
    }
  }
  EXPECT_GT(solved, 1500);
}

// The same problem with each atom's rules, and each body, in the opposite order.
Problem mirrored(const Problem& problem) {
  const Lineage& given = problem.lineage;
  Problem mirror = problem;
  mirror.lineage.clear();
  mirror.lineage.probabilities = given.probabilities;
  mirror.lineage.leaders = given.leaders;
  for (std::uint32_t atom = 0; atom < given.atom_count(); ++atom) {
    for (auto rule = given.rules_end(AtomId{atom}); rule-- > given.rules_begin(AtomId{atom});) {
      mirror.lineage.add_rule(std::vector(given.body(rule).rbegin(), given.body(rule).rend()));
    }
    mirror.lineage.close_atom();
  }
  std::ranges::reverse(mirror.evidence);
  return mirror;
}

TEST(Easy, GivesTheSameBitsWhateverTheOrderOfTheRules) {
  const Context context;
  std::size_t compared = 0;
  for (std::uint64_t seed = 0; seed < seed_count(1500); ++seed) {
    const Problem problem = random_problem(seed);
    std::vector<Estimate> one(problem.queries.size());
    std::vector<Estimate> other = one;
    solve_easy(problem, one, context);
    solve_easy(mirrored(problem), other, context);
    for (std::size_t i = 0; i < one.size(); ++i) {
      if (!one[i].exact || !other[i].exact) continue;
      ASSERT_EQ(one[i].probability, other[i].probability) << describe(problem);
      ++compared;
    }
  }
  EXPECT_GT(compared, 1500);
}

TEST(Hard, AgreesWithEnumerationAndNamesTrueConflicts) {
  const Context context;
  std::size_t conflicts = 0;
  for (std::uint64_t seed = 0; seed < seed_count(400) && !HasFailure(); ++seed) {
    Problem problem = random_problem(seed, {.evidence = 3});
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + describe(problem));
    const auto truth = enumerate(problem);
    Roster roster = full_roster();
    roster.tries_easy = false;
    try {
      const Inference found = infer(problem, {}, context, nullptr, roster);
      ASSERT_TRUE(truth);
      for (std::size_t i = 0; i < truth->size(); ++i)
        expect_exactly(found.estimates[i], (*truth)[i]);
    } catch (const ImpossibleEvidence& impossible) {
      std::vector<Literal> named;
      for (const std::size_t i : impossible.conflict) named.push_back(problem.evidence.at(i));
      problem.evidence = named;
      EXPECT_FALSE(enumerate(problem));
      ++conflicts;
    }
  }
  EXPECT_GT(conflicts, 0);
}

// Reachability in a random graph of high treewidth, which shares an edge with a long chain.
Problem tangle_beside_chain(std::size_t nodes, std::size_t degree, std::size_t links) {
  ProblemBuilder builder;
  std::mt19937 random(1);
  const std::vector<Literal> reached = builder.atoms(nodes);
  const Literal shared = builder.choice(0.5);
  builder.rule(reached[0], {shared});
  for (std::size_t edge = 0; edge < nodes * degree; ++edge) {
    builder.rule(reached[edge % nodes], {reached[random() % nodes], builder.choice(0.3)});
  }
  Literal link = shared;
  for (std::size_t i = 0; i < links; ++i) {
    const Literal next = builder.atom();
    builder.rule(next, {link, builder.choice(0.9999)});
    link = next;
  }
  return builder.build({reached[nodes - 1], reached[nodes - 2], link}, {});
}

TEST(Infer, KeepsAnAnswerExactBesideHardOnes) {
  const Inference result = infer(tangle_beside_chain(200, 5, 20'000), {.effort = 0.1}, Context());
  EXPECT_FALSE(result.cut_short);
  EXPECT_FALSE(result.estimates[0].exact);
  expect_exactly(result.estimates[2], 0.5 * std::pow(0.9999, 20'000));
}

TEST(Infer, SaysWhenExactAnswersAreOutOfReach) {
  const Inference result =
      infer(tangle_beside_chain(200, 5, 10), {.method = Method::kExact, .effort = 0.05}, Context());
  ASSERT_TRUE(result.cut_short);
  EXPECT_EQ(result.cut_short->kind(), ErrorKind::kLimit);
  EXPECT_FALSE(result.estimates[0].exact);
  EXPECT_TRUE(result.estimates[2].exact);
}

TEST(Infer, RefusesToSampleImpossibleEvidence) {
  ProblemBuilder builder;
  const Literal cause = builder.choice(0.3);
  const Literal effect = builder.atom();
  builder.rule(effect, {cause});
  EXPECT_THROW(
      infer(builder.build({cause}, {cause, ~effect}), {.method = Method::kSample}, Context()),
      ImpossibleEvidence);
}

TEST(Cluster, ShipsOnlyHardAnswersAndSurvivesALostTask) {
  std::size_t shipped = 0;
  const Cluster cluster{[&](const std::vector<std::string>& tasks) {
    shipped = tasks.size();
    return std::vector<std::string>{solve_task(tasks.at(0), {}), ""};
  }};
  const Inference result =
      infer(tangle_beside_chain(200, 5, 10), {.effort = 0.1}, Context(), &cluster);
  EXPECT_EQ(shipped, 2);
  EXPECT_NE(result.estimates[0].upper < 1, result.estimates[1].upper < 1);
  EXPECT_TRUE(result.estimates[2].exact);
}

TEST(Cluster, RejectsWhatIsNotATask) { EXPECT_THROW(solve_task("not a task at all", {}), Error); }

}  // namespace
}  // namespace oddslog::test
