#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <random>
#include <vector>

#include "problem/simplify/simplify.h"
#include "solvers/solver/solver.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

// Forces an exact solver on a problem.
namespace oddslog::test {

// Turns are as short as can be, so that the solver must resume often. Nothing if it does not suit.
inline std::optional<std::vector<double>> solve_exactly(const SolverKind& kind,
                                                        const Problem& problem) {
  static const Context kContext({.threads = 1});
  const SolverSettings settings;
  const auto solver = kind.make(problem, settings, kContext);
  if (solver == nullptr) return std::nullopt;
  std::vector<Estimate> estimates(problem.queries.size());
  for (double seconds = 1e-9; !solver->work({seconds}, estimates); seconds *= 2) {
    if (seconds < 10 && solver->forecast() < kForever) continue;
    ADD_FAILURE() << kind.name << " gave up";
    break;
  }
  std::vector<double> answers;
  for (const Estimate& estimate : estimates) {
    EXPECT_TRUE(estimate.exact);
    answers.push_back(estimate.probability);
  }
  return answers;
}

inline void expect_close(const std::vector<double>& found, const std::vector<double>& expected) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i], 1e-9 * expected[i]) << "query " << i;
  }
}

// Solves the problem as it is, and simplified. Returns how many of the two suited the solver.
inline int expect_as_enumerated(const SolverKind& kind, const Problem& original) {
  static const Budget kBudget;
  const auto expected = enumerate(original);
  int suited = 0;
  for (const Problem& problem : {original, simplify(original, kBudget)}) {
    try {
      const auto found = solve_exactly(kind, problem);
      if (!found) continue;
      EXPECT_TRUE(expected) << "impossible evidence was accepted";
      if (expected) expect_close(*found, *expected);
    } catch (const ImpossibleEvidence&) {
      EXPECT_FALSE(expected) << "possible evidence was refused";
    }
    ++suited;
    if (!testing::Test::HasFailure()) continue;
    ADD_FAILURE() << describe(problem);
    break;
  }
  return suited;
}

// Checks `make(random)` for each seed. Returns the share of the tries that suited the solver.
template <typename Make>
double check_seeds(const SolverKind& kind, std::uint64_t seeds, Make make) {
  double suited = 0;
  for (std::uint64_t seed = 0; seed < seed_count(seeds) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    suited += expect_as_enumerated(kind, make(random));
  }
  return suited / 2 / static_cast<double>(seed_count(seeds));
}

// From 0.01 to 0.99.
inline double random_probability(std::mt19937_64& random) {
  return static_cast<double>(1 + random() % 99) / 100;
}

// Of `size` alternatives, which add up to 1.
inline std::vector<double> random_distribution(std::mt19937_64& random, std::size_t size) {
  std::vector<double> weights(size);
  double total = 0;
  for (double& weight : weights) total += weight = random_probability(random);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace oddslog::test
