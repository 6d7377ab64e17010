#include "problem/simplify/simplify.h"

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "support/enumerate.h"
#include "support/example_problems.h"
#include "support/random_problem.h"

namespace oddslog::test {
namespace {

std::map<std::vector<bool>, double> joint_distribution(const Problem& problem) {
  std::map<std::vector<bool>, double> distribution;
  for_each_world(problem.lineage, [&](const World& world, long double weight) {
    std::vector<bool> outcome;
    for (const Literal query : problem.queries) outcome.push_back(world.holds(query));
    for (const Literal seen : problem.evidence) outcome.push_back(world.holds(seen));
    distribution[outcome] += static_cast<double>(weight);
  });
  return distribution;
}

void expect_same_distribution(const Problem& original, const Problem& simplified,
                              double tolerance) {
  const auto expected = joint_distribution(original);
  auto actual = joint_distribution(simplified);
  ASSERT_EQ(actual.size(), expected.size()) << describe(original) << "\n" << describe(simplified);
  for (const auto& [outcome, weight] : expected) {
    ASSERT_NEAR(actual[outcome], weight, tolerance * weight) << describe(original) << "\n"
                                                             << describe(simplified);
  }
}

// The probability of a query that has become a single choice.
double sole_probability(const Problem& problem, bool negated = false) {
  const Problem simplified = simplify(problem, Budget());
  EXPECT_EQ(simplified.lineage.atom_count(), 0) << describe(simplified);
  EXPECT_EQ(simplified.lineage.choice_count(), 1);
  const double probability = simplified.lineage.probabilities[0];
  return simplified.queries[0].is_negative() == negated ? probability : 1 - probability;
}

TEST(Simplify, KeepsTheJointDistribution) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < seed_count(3000) && !HasFailure(); ++seed) {
    const Problem problem = random_problem(seed, {.worlds = 512});
    expect_same_distribution(problem, simplify(problem, budget), 1e-11);
  }
}

TEST(Simplify, KeepsTheJointDistributionOfSparseGraphs) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < seed_count(600) && !HasFailure(); ++seed) {
    std::mt19937_64 random(seed);
    ProblemBuilder builder;
    const auto nodes = builder.atoms(4 + random() % 4);
    const auto any = [&] { return nodes[random() % nodes.size()]; };
    builder.rule(any(), {builder.choice(0.9)});
    for (std::size_t edge = 0; edge < 9; ++edge) {
      const Literal a = edge < nodes.size() ? nodes[edge] : any();
      const Literal b = any();
      const Literal choice = builder.choice(0.1 * static_cast<double>(edge + 1));
      builder.rule(a, {b, choice});
      if (random() % 4 != 0) builder.rule(b, {a, choice});
    }
    const Problem problem = builder.build({any(), nodes[0]});
    expect_same_distribution(problem, simplify(problem, budget), 1e-11);
  }
}

// Every atom twice, and each literal reads either one. Unless `faithful`, some lack a rule.
Problem with_copies(const Problem& problem, std::uint64_t seed, bool faithful) {
  std::mt19937_64 random(seed);
  const Lineage& lineage = problem.lineage;
  Problem doubled{{.probabilities = lineage.probabilities, .leaders = lineage.leaders}};
  const auto either = [&](std::span<const Literal> literals) {
    std::vector<Literal> result(literals.begin(), literals.end());
    for (Literal& literal : result) {
      if (literal.is_choice() || random() % 2 == 0) continue;
      literal = Literal::with_code(literal.code() + 4 * lineage.atom_count());
    }
    return result;
  };
  for (std::size_t i = 0; i < 2 * lineage.atom_count(); ++i) {
    const auto atom = make_id<AtomId>(i % lineage.atom_count());
    for (auto rule = lineage.rules_begin(atom); rule < lineage.rules_end(atom); ++rule) {
      if (faithful || random() % 16 != 0) doubled.lineage.add_rule(either(lineage.body(rule)));
    }
    doubled.lineage.close_atom();
  }
  doubled.queries = either(problem.queries);
  doubled.evidence = either(problem.evidence);
  return doubled;
}

TEST(Simplify, KeepsTheJointDistributionOfNearCopies) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < seed_count(1500) && !HasFailure(); ++seed) {
    const Problem problem = with_copies(random_problem(seed, {.worlds = 128}), seed, false);
    expect_same_distribution(problem, simplify(problem, budget), 1e-11);
  }
}

TEST(Simplify, CopiesMerge) {
  const Budget budget;
  for (const Problem& problem : {contagion_problem(200, 1, 0.1, 0.2), grid_problem(30, 0.5)}) {
    EXPECT_EQ(simplify(with_copies(problem, 1, true), budget).lineage.rule_count(),
              simplify(problem, budget).lineage.rule_count());
  }
}

TEST(Simplify, SymbolicResultHoldsForOtherProbabilities) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < seed_count(1000) && !HasFailure(); ++seed) {
    Problem problem = random_problem(seed, {.worlds = 512});
    SymbolicProblem symbolic = simplify_symbolically(problem, budget);
    std::vector<double> weights;
    for (double& probability : problem.lineage.probabilities) {
      weights.push_back(probability = 0.1 + 0.01 * static_cast<double>(weights.size() % 13));
    }
    const auto weight = [&](Literal literal) {
      const double positive = weights[raw(literal.choice())];
      return literal.is_negative() ? 1 - positive : positive;
    };
    for (const auto& [a, b] : symbolic.merged) {
      weights.push_back(a == b ? weight(a) : weight(a) * weight(b));
    }
    for (std::size_t i = 0; i < symbolic.origins.size(); ++i) {
      symbolic.problem.lineage.probabilities[i] = weights[raw(symbolic.origins[i])];
    }
    expect_same_distribution(problem, symbolic.problem, 1e-7);
  }
}

TEST(Simplify, LongChainBecomesOneChoice) {
  EXPECT_NEAR(sole_probability(chain_problem(200'000, 0.99999)), std::pow(0.99999, 200'000), 1e-12);
}

TEST(Simplify, MergedCausesKeepTheDigitsOfBothOutcomes) {
  EXPECT_NEAR(sole_probability(causes_problem(200'000, 1e-20)), 2e-15, 1e-25);
  EXPECT_NEAR(sole_probability(causes_problem(100, 0.5), true), 0x1p-100, 0x1p-140);
}

TEST(Simplify, StopsMergingBeforeUnderflow) {
  const Problem simplified = simplify(chain_problem(4000, 0.5), Budget());
  double bits = 0;
  for (const double probability : simplified.lineage.probabilities) bits -= std::log2(probability);
  EXPECT_NEAR(bits, 4000, 1e-9);
  EXPECT_LT(simplified.lineage.choice_count(), 10);
}

TEST(Simplify, UndirectedRingWithDeadEndsBecomesOneChoice) {
  constexpr std::size_t kHalf = 20'000;
  ProblemBuilder builder;
  const auto connect = [&](Literal a, Literal b) {
    const Literal edge = builder.choice(0.9999);
    builder.rule(a, {b, edge});
    builder.rule(b, {a, edge});
  };
  const auto ring = builder.atoms(2 * kHalf);
  for (std::size_t i = 0; i < ring.size(); ++i) connect(ring[i], ring[(i + 1) % ring.size()]);
  auto clique = builder.atoms(5);
  clique.push_back(ring[7]);
  for (std::size_t i = 0; i < clique.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) connect(clique[i], clique[j]);
  }
  builder.rule(ring[0], {});
  const double one_way = std::pow(0.9999, kHalf);
  EXPECT_NEAR(sole_probability(builder.build({ring[kHalf]})), one_way * (2 - one_way), 1e-11);
}

TEST(Simplify, EquivalentAtomsMerge) {
  ProblemBuilder builder;
  const auto atoms = builder.atoms(3);
  for (std::size_t i = 0; i < 3; ++i) {
    builder.rule(atoms[i], {atoms[(i + 1) % 3]});
    builder.rule(atoms[i], {builder.choice(0.5)});
  }
  EXPECT_DOUBLE_EQ(sole_probability(builder.build(atoms)), 0.875);
}

TEST(Simplify, IndependentSubConeBecomesOneChoice) {
  ProblemBuilder builder;
  const Literal majority = builder.atom();
  const std::vector votes{builder.choice(0.1), builder.choice(0.1), builder.choice(0.1)};
  for (std::size_t i = 0; i < 3; ++i) builder.rule(majority, {votes[i], votes[(i + 1) % 3]});
  EXPECT_NEAR(sole_probability(builder.build({majority})), 0.028, 1e-15);
}

}  // namespace
}  // namespace oddslog::test
