#include <gtest/gtest.h>

#include "problem/simplify/simplify.h"
#include "solvers/junction/junction.h"
#include "support/conflict.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog::test {
namespace {

// Solves the problem as it is, and simplified.
void expect_as_enumerated(const Problem& original, const Budget& budget) {
  const auto expected = enumerate(original);
  for (const Problem& problem : {original, simplify(original, budget)}) {
    const auto plan = plan_junction(problem, {}, budget);
    ASSERT_TRUE(plan) << describe(problem);
    try {
      const std::vector<Estimate> estimates = solve_junction(problem, *plan, budget).value();
      ASSERT_TRUE(expected) << describe(problem);
      ASSERT_EQ(estimates.size(), expected->size());
      for (std::size_t i = 0; i < estimates.size(); ++i) {
        ASSERT_TRUE(estimates[i].exact) << describe(problem);
        ASSERT_NEAR(estimates[i].probability, (*expected)[i], 1e-9 * (*expected)[i])
            << "query " << i << " of\n"
            << describe(problem);
      }
    } catch (const ImpossibleEvidence& error) {
      ASSERT_FALSE(expected) << describe(problem);
      expect_minimal_conflict(original, error.conflict);
    }
  }
}

void check_shape(const RandomShape& shape, std::uint64_t seeds) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < seed_count(seeds) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    expect_as_enumerated(random_problem(seed, shape), budget);
  }
}

TEST(Junction, AgreesWithEnumeration) { check_shape({.atoms = 7, .worlds = 512}, 1500); }

TEST(Junction, AgreesWithEnumerationWithoutCycles) {
  check_shape({.atoms = 14, .worlds = 1024, .body = 5, .evidence = 4, .cycles = false}, 800);
}

TEST(Junction, AgreesWithEnumerationOnLongRecursiveBodies) {
  check_shape({.atoms = 6, .worlds = 128, .body = 5}, 300);
}

// Nodes with two or three states, whose rows are disjunctions, certain, or missing.
TEST(Junction, AgreesWithEnumerationOnBayesianNetworks) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < seed_count(300) && !HasFailure(); ++seed) {
    std::mt19937_64 random(seed);
    ProblemBuilder builder;
    std::vector<std::vector<Literal>> nodes;
    std::vector<Literal> all;
    std::size_t worlds = 1;
    const auto add_row = [&](const std::vector<Literal>& states, std::vector<Literal> body) {
      if (random() % 16 == 0) return;
      if (worlds > 300 || (!body.empty() && random() % 2 == 0)) {
        return builder.rule(states[random() % states.size()], body);
      }
      worlds *= states.size();
      const auto group =
          builder.group(states.size() == 2 ? std::vector{0.25, 0.75} : std::vector{0.5, 0.3, 0.2});
      body.emplace_back();
      for (std::size_t i = 0; i < states.size(); ++i) {
        body.back() = group[i];
        builder.rule(states[i], body);
      }
    };
    while (nodes.size() < 6) {
      const auto states = builder.atoms(2 + random() % 2);
      std::vector<std::vector<Literal>> rows{{}};
      for (std::size_t parents = std::min(nodes.size(), 1 + random() % 2); parents > 0; --parents) {
        const auto& parent = nodes[random() % nodes.size()];
        for (const auto& row : std::exchange(rows, {})) {
          for (const Literal state : parent) rows.emplace_back(row).push_back(state);
        }
      }
      for (const auto& row : rows) add_row(states, row);
      nodes.push_back(states);
      all.insert(all.end(), states.begin(), states.end());
    }
    std::vector<Literal> evidence{~all[random() % all.size()], all[random() % all.size()]};
    evidence.resize(random() % 3);
    all.push_back(~all.back());
    expect_as_enumerated(builder.build(all, evidence), budget);
  }
}

}  // namespace
}  // namespace oddslog::test
