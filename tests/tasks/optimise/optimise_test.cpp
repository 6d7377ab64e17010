#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <random>
#include <vector>

#include "support/enumerate.h"
#include "support/random_problem.h"
#include "tasks/optimise/buckets.h"
#include "tasks/optimise/decide.h"
#include "tasks/optimise/map.h"
#include "tasks/optimise/maximise.h"
#include "tasks/optimise/mpe.h"
#include "tasks/optimise/repair.h"
#include "tasks/worlds/world_circuit.h"

namespace oddslog {
namespace {

constexpr double kNothing = -std::numeric_limits<double>::infinity();

// By the truth of the queries, among the worlds that satisfy the evidence.
struct Tally {
  explicit Tally(const Problem& problem) {
    test::for_each_world(problem.lineage, [&](const test::World& world, long double weight) {
      if (!world.holds(problem.evidence)) return;
      std::vector<bool> values;
      for (const Literal query : problem.queries) values.push_back(world.holds(query));
      sums[values] += weight;
      maxima[values] = std::max(maxima[values], weight);
      likeliest = std::max(likeliest, weight);
      total += weight;
    });
  }

  std::map<std::vector<bool>, long double> sums;
  std::map<std::vector<bool>, long double> maxima;
  long double likeliest = 0;
  long double total = 0;
};

void expect_log(double log, long double probability) {
  EXPECT_NEAR(log, static_cast<double>(std::log(probability)), 1e-6);
}

template <typename Check>
void for_each_problem(std::uint64_t seeds, Check check) {
  const Context context({.threads = 1});
  for (std::uint64_t seed = 0; seed < test::seed_count(seeds); ++seed) {
    const Problem problem = test::random_problem(seed, {.evidence = 4});
    SCOPED_TRACE(test::describe(problem));
    check(problem, context);
  }
}

TEST(Mpe, IsTheLikeliestWorld) {
  for_each_problem(600, [](const Problem& problem, const Context& context) {
    Tally tally(problem);
    if (tally.total == 0) {
      EXPECT_THROW(most_probable_explanation(problem, 1, context), ImpossibleEvidence);
      return;
    }
    const Best best = most_probable_explanation(problem, 1, context);
    EXPECT_TRUE(best.is_proved);
    expect_log(best.score, tally.likeliest);
    expect_log(best.score, tally.maxima[best.assignment]);
  });
}

TEST(Mpe, TheSearchAndTheCircuitEachFindItAlone) {
  for_each_problem(600, [](const Problem& problem, const Context& context) {
    for (const EvidencePart& part : evidence_parts(problem, context.budget)) {
      const Tally tally(part.problem);
      const Outcomes outcomes(part.problem.lineage);
      RepairSearch search(part.problem);
      search.run(60, context.budget);
      const std::optional<World>& found = search.best();
      const auto circuit = WorldCircuit::compile(part.problem, 0, context.budget);
      if (!circuit || !search.is_complete() || found.has_value() != (tally.total > 0)) FAIL();
      if (!found) continue;
      expect_log(outcomes.log_probability(*found), tally.likeliest);
      expect_log(outcomes.log_probability(circuit->likeliest(context.budget)), tally.likeliest);
    }
  });
}

TEST(Map, IsTheLikeliestJointValue) {
  for_each_problem(600, [](const Problem& problem, const Context& context) {
    Tally tally(problem);
    if (tally.total == 0) {
      EXPECT_THROW(maximum_a_posteriori(problem, {}, context), ImpossibleEvidence);
      return;
    }
    const Best best = maximum_a_posteriori(problem, {}, context);
    EXPECT_TRUE(best.is_proved);
    const auto top =
        std::ranges::max_element(tally.sums, {}, [](auto& entry) { return entry.second; });
    expect_log(best.score, top->second / tally.total);
    expect_log(best.score, tally.sums[best.assignment] / tally.total);
  });
}

// Of the problem as its probabilities stand.
double expected_utility(const DecisionProblem& given) {
  const auto answers = test::enumerate(given.problem);
  if (!answers) return kNothing;
  return std::inner_product(answers->begin(), answers->end(), given.utilities.begin(), 0.0);
}

double greatest_utility(DecisionProblem& given, std::size_t decided = 0) {
  if (decided == given.decisions.size()) return expected_utility(given);
  Lineage& lineage = given.problem.lineage;
  const std::uint32_t size = lineage.group_size(given.decisions[decided]);
  double best = kNothing;
  for (std::uint32_t taken = 0; taken < std::max(size, 2U); ++taken) {
    for (std::uint32_t i = 0; i < size; ++i) {
      lineage.probabilities[raw(given.decisions[decided]) + i] = i == taken ? 1 : 0;
    }
    best = std::max(best, greatest_utility(given, decided + 1));
  }
  return best;
}

TEST(Decide, HasTheGreatestExpectedUtility) {
  std::mt19937_64 random;
  for_each_problem(600, [&](const Problem& problem, const Context& context) {
    DecisionProblem given{problem};
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      given.utilities.push_back(static_cast<double>(random() % 21) - 10);
    }
    for (std::uint32_t i = 0; i < problem.lineage.choice_count(); ++i) {
      if (problem.lineage.leader(ChoiceId{i}) == ChoiceId{i} && random() % 2 == 0)
        given.decisions.push_back(ChoiceId{i});
    }
    const double expected = greatest_utility(given);
    if (expected == kNothing) {
      EXPECT_THROW(decide(given, {}, context), ImpossibleEvidence);
      return;
    }
    const Best best = decide(given, {}, context);
    EXPECT_TRUE(best.is_proved);
    EXPECT_NEAR(best.score, expected, 1e-6);
    auto taken = best.assignment.begin();
    for (const ChoiceId leader : given.decisions) {
      for (std::uint32_t i = 0; i < problem.lineage.group_size(leader); ++i) {
        given.problem.lineage.probabilities[raw(leader) + i] = *taken++ ? 1 : 0;
      }
    }
    EXPECT_NEAR(expected_utility(given), expected, 1e-6);
  });
}

// Calls `visit` with each way to fill in the free values.
template <typename Visit>
void for_each_completion(std::vector<std::uint32_t> row, std::uint32_t size, const Visit& visit) {
  const auto free = std::ranges::find(row, kFree);
  if (free == row.end()) return visit(row);
  for (*free = 0; *free < size; ++*free) for_each_completion(row, size, visit);
}

// A table of random numbers, some of them forbidden, whose bounds are loose.
Summand random_summand(std::uint32_t variables, std::uint32_t size, std::mt19937_64& random) {
  Summand summand{std::vector<std::uint32_t>(variables), random() % 4 == 0 ? 1e9 : 0};
  std::iota(summand.scope.begin(), summand.scope.end(), 0U);
  std::ranges::shuffle(summand.scope, random);
  const std::size_t width = random() % 5;
  summand.scope.resize(width);
  const auto entry = [salt = random()](std::span<const std::uint32_t> row) {
    std::uint64_t hash = salt;
    for (const std::uint32_t value : row) hash = mix_hash(hash, value);
    return hash >> 58 == 0 ? kNothing : static_cast<double>(hash >> 40) * 0x1p-24;
  };
  summand.evaluate = [=](std::span<const std::uint32_t> rows, std::span<double> results) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      const auto row = rows.subspan(i * width, width);
      results[i] = kNothing;
      for_each_completion({row.begin(), row.end()}, size, [&](const auto& whole) {
        results[i] = std::max(results[i], entry(whole));
      });
      results[i] += 0.01 * static_cast<double>(std::ranges::count(row, kFree));
    }
  };
  return summand;
}

// Dense enough for split buckets, and with summands that are too dear to tabulate.
TEST(Maximise, AgreesWithEnumeration) {
  const Context context({.threads = 1});
  for (std::uint64_t seed = 0; seed < test::seed_count(40); ++seed) {
    std::mt19937_64 random(seed);
    const std::uint32_t size = 2 + seed % 2;
    const std::uint32_t variables = size == 2 ? 11 : 7;
    Objective objective{std::vector(variables, size)};
    for (auto left = 1 + random() % 30; left > 0; --left) {
      objective.summands.push_back(random_summand(variables, size, random));
    }
    const auto total = [&](std::span<const std::uint32_t> values) {
      double sum = 0;
      for (const Summand& summand : objective.summands) {
        std::vector<std::uint32_t> row;
        for (const std::uint32_t variable : summand.scope) row.push_back(values[variable]);
        double result = 0;
        summand.evaluate(row, {&result, 1});
        sum += result;
      }
      return sum;
    };
    double best = kNothing;
    for_each_completion(std::vector(variables, kFree), size,
                        [&](const auto& values) { best = std::max(best, total(values)); });
    const Maximum maximum = maximise(objective, 60, context);
    EXPECT_EQ(maximum.upper, maximum.value) << seed;
    EXPECT_NEAR(std::exp(maximum.value), std::exp(best), 1e-9 * std::exp(best)) << seed;
    EXPECT_NEAR(std::exp(total(maximum.values)), std::exp(best), 1e-9 * std::exp(best)) << seed;
  }
}

// Every pair shares a table, so that small buckets must be split.
TEST(MiniBuckets, SplitOnesBoundEveryAssignment) {
  constexpr std::uint32_t kVariables = 7;
  const Budget budget;
  std::mt19937_64 random;
  std::vector<ValueTable> tables;
  for (std::uint32_t a = 0; a < kVariables; ++a) {
    for (std::uint32_t b = 0; b < a; ++b) {
      tables.push_back({{a, b}, std::vector<double>(4)});
      for (double& entry : tables.back().entries) entry = static_cast<double>(random() % 100);
    }
  }
  std::vector<const ValueTable*> pointers;
  pointers.reserve(tables.size());
  for (const ValueTable& table : tables) pointers.push_back(&table);
  const std::vector<std::uint32_t> variables{0, 1, 2, 3, 4, 5, 6};
  const std::vector<std::uint32_t> sizes(kVariables, 2);
  std::vector<std::uint32_t> scratch(kVariables);
  const MiniBuckets split(variables, pointers, sizes, 8, scratch, budget);
  double best = 0;
  for_each_completion(std::vector(kVariables, kFree), 2, [&](const auto& values) {
    double sum = 0;
    for (const ValueTable& table : tables) sum += table.at(values, sizes);
    best = std::max(best, sum);
    double bound = split.bound();
    for (std::size_t place = 0; place < kVariables; ++place) {
      EXPECT_GE(bound, sum);
      bound += split.change(place, values);
    }
    EXPECT_EQ(bound, sum);
  });
  EXPECT_GT(split.bound(), best);
  EXPECT_EQ(MiniBuckets(variables, pointers, sizes, 128, scratch, budget).bound(), best);
}

}  // namespace
}  // namespace oddslog
