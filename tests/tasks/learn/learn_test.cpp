#include "tasks/learn/learn.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using Values = std::vector<std::vector<double>>;

// Some groups are learned, and those of one size may share a multinomial.
void add_multinomials(LearningProblem& given, std::mt19937_64& random) {
  const Lineage& lineage = given.problem.lineage;
  while (given.multinomial_of.size() < lineage.choice_count()) {
    const std::size_t first = given.multinomial_of.size();
    const std::size_t size = lineage.group_size(make_id<ChoiceId>(first));
    std::uint32_t multinomial = LearningProblem::kNoMultinomial;
    if (random() % 4 != 0) {
      multinomial = random() % (given.multinomials.size() + 1);
      if (multinomial == given.multinomials.size() ||
          given.multinomials[multinomial].members.size() != size) {
        multinomial = given.multinomials.size();
        given.multinomials.push_back({std::vector<Multinomial::Member>(size)});
        if (size > 2) given.multinomials.back().members[1] = {false, 0.25};
      }
    }
    given.multinomial_of.resize(first + size, multinomial);
  }
}

// Examples are parts of possible worlds, which observe all their atoms, or each some.
LearningProblem random_lesson(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  LearningProblem given{
      test::random_problem(seed, {.worlds = 256, .evidence = 0, .extremes = false})};
  given.problem.queries.clear();
  for (std::uint32_t atom = 0; atom < given.problem.lineage.atom_count(); ++atom) {
    given.problem.queries.emplace_back(AtomId{atom});
  }
  add_multinomials(given, random);
  std::vector<test::World> worlds;
  test::for_each_world(given.problem.lineage,
                       [&](const test::World& world, long double) { worlds.push_back(world); });
  const unsigned missing = 30 * (seed % 3);
  given.examples.resize(1 + random() % 12);
  for (Example& example : given.examples) {
    const test::World& world = worlds[random() % worlds.size()];
    for (std::uint32_t atom = 0; atom < world.atoms.size(); ++atom) {
      if (random() % 100 >= missing) example.push_back(2 * atom + (world.atoms[atom] != 0 ? 1 : 0));
    }
  }
  return given;
}

double log_likelihood(const LearningProblem& given, const Values& values) {
  Lineage lineage = given.problem.lineage;
  for (std::uint32_t choice = 0; choice < lineage.choice_count(); ++choice) {
    if (given.multinomial_of[choice] == LearningProblem::kNoMultinomial) continue;
    lineage.probabilities[choice] =
        values[given.multinomial_of[choice]][choice - raw(lineage.leader(ChoiceId{choice}))];
  }
  std::vector<long double> sums(given.examples.size());
  test::for_each_world(lineage, [&](const test::World& world, long double weight) {
    const auto agrees = [&](std::uint32_t code) {
      return (world.atoms[code / 2] != 0) == (code % 2 == 1);
    };
    for (std::size_t i = 0; i < sums.size(); ++i) {
      if (std::ranges::all_of(given.examples[i], agrees)) sums[i] += weight;
    }
  });
  long double total = 0;
  for (const long double sum : sums) total += std::log(sum);
  return static_cast<double>(total);
}

// No small move of one value gains more than a stationary point allows.
void expect_local_maximum(const LearningProblem& given, const Fit& fit) {
  constexpr double kMove = 1e-3;
  for (std::size_t multinomial = 0; multinomial < fit.values.size(); ++multinomial) {
    for (std::size_t i = 0; i < fit.values[multinomial].size(); ++i) {
      if (!given.multinomials[multinomial].members[i].is_learned) {
        EXPECT_EQ(fit.values[multinomial][i], 0.25);
        continue;
      }
      for (const double move : {-kMove, kMove}) {
        Values moved = fit.values;
        std::vector<double>& own = moved[multinomial];
        own[i] += move;
        if (own[i] < 0 || std::accumulate(own.begin(), own.end(), 0.0) > 1) continue;
        const double gain = log_likelihood(given, moved) - fit.log_likelihoods.back();
        EXPECT_LE(fit.is_touched[multinomial] ? gain : std::abs(gain),
                  fit.is_touched[multinomial] ? 2e-5 : 1e-9);
      }
    }
  }
}

TEST(Learn, ClimbsToAMaximumOfTheLikelihood) {
  const Context context({.threads = 1});
  for (std::uint64_t seed = 0; seed < test::seed_count(300); ++seed) {
    const LearningProblem given = random_lesson(seed);
    SCOPED_TRACE(test::describe(given.problem) + "% seed " + std::to_string(seed));
    const Fit fit = learn(given, {.seed = seed}, context);
    EXPECT_TRUE(fit.has_converged);
    EXPECT_TRUE(std::ranges::is_sorted(fit.log_likelihoods));
    EXPECT_NEAR(fit.log_likelihoods.back(), log_likelihood(given, fit.values), 1e-7);
    expect_local_maximum(given, fit);
  }
}

TEST(Learn, RestartsNeverLoseAndThreadsChangeNothing) {
  const Context one({.threads = 1});
  const Context three({.threads = 3});
  for (std::uint64_t seed = 0; seed < test::seed_count(30); ++seed) {
    const LearningProblem given = random_lesson(seed);
    const Fit fit = learn(given, {}, one);
    EXPECT_EQ(learn(given, {}, three).values, fit.values);
    EXPECT_GE(learn(given, {.restarts = 2}, one).log_likelihoods.back(),
              fit.log_likelihoods.back());
  }
}

}  // namespace
}  // namespace oddslog
