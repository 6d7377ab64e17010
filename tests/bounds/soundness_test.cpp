// Any selection, cut or order of work must give bounds that hold the enumerated probability.
#include <gtest/gtest.h>

#include <random>

#include "bounds/bounds.h"
#include "bounds/refine.h"
#include "bounds/relax.h"
#include "bounds/sweep.h"
#include "junction/junction.h"
#include "simplify/simplify.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using bounding::Interval;
using bounding::Side;

// By turns anything at all, a monotone lineage, and a network, where the sharper inequalities
// apply.
Problem mixed_problem(std::uint64_t seed) {
  test::RandomShape shape{.atoms = 10, .worlds = 1024};
  if (seed % 3 > 0) shape.negation = shape.groups = false;
  if (seed % 3 > 1) shape.body = 1;
  return test::random_problem(seed, shape);
}

double probability_of(const Lineage& lineage, std::span<const Literal> conjunction) {
  long double total = 0;
  test::for_each_world(lineage, [&](const test::World& world, long double weight) {
    if (world.holds(conjunction)) total += weight;
  });
  return static_cast<double>(total);
}

// The enumeration itself rounds.
bool holds(Interval bounds, double truth) {
  return bounds.lower <= truth * (1 + 1e-13) && truth * (1 - 1e-13) <= bounds.upper;
}

std::vector<Literal> random_goal(const Problem& problem, std::uint64_t seed) {
  std::vector<Literal> goal{problem.queries[seed / 3 % problem.queries.size()]};
  if (seed % 4 == 0) goal.insert(goal.end(), problem.evidence.begin(), problem.evidence.end());
  return goal;
}

TEST(Sweep, HoldsTheTruth) {
  const Budget budget;
  unsigned informative = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(1500); ++seed) {
    Problem problem = mixed_problem(seed);
    const std::vector<Literal> goal = random_goal(problem, seed);
    problem.evidence.clear();
    const auto truth = test::enumerate(problem).value_or(std::vector<double>{});
    const bounding::Sweep sweep(problem.lineage, budget);
    for (std::size_t i = 0; i < problem.queries.size(); ++i) {
      const Interval bounds = sweep.bounds(problem.queries[i]);
      ASSERT_TRUE(holds(bounds, truth.at(i))) << i << '\n' << test::describe(problem);
      informative += bounds.width() > 1e-6 && bounds.width() < 0.3 ? 1 : 0;
    }
    ASSERT_TRUE(holds(sweep.bounds(goal), probability_of(problem.lineage, goal))) << seed;
  }
  EXPECT_GT(informative, 300U);
}

bounding::Selection random_selection(const Lineage& lineage, const bounding::Trunks& trunks,
                                     std::uint64_t seed) {
  std::mt19937_64 random(seed);
  bounding::Selection selection{.trunks = &trunks};
  const auto pick = [&](bounding::Link link, unsigned cut_one_in) {
    selection.weights[link] = random() % cut_one_in == 0 ? bounding::Selection::kCut : 1;
  };
  for (const Literal& place : lineage.literals) {
    for (const Side side : {Side::kLower, Side::kUpper}) {
      pick(bounding::body_link(lineage, place, side), place.is_choice() ? 12 : 4);
    }
  }
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    pick(bounding::inner_link(AtomId{atom}), 2);
    if (random() % 2 == 0) selection.merged.insert(atom);
  }
  return selection;
}

TEST(Relax, AnySelectionGivesBounds) {
  const Budget budget;
  unsigned strict = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(3000); ++seed) {
    const Problem problem = mixed_problem(seed);
    const std::vector<Literal> goal = random_goal(problem, seed);
    const double truth = probability_of(problem.lineage, goal);
    const bounding::Sweep sweep(problem.lineage, budget);
    const bounding::Trunks trunks(problem.lineage, sweep.components);
    const bounding::Selection selection = random_selection(problem.lineage, trunks, seed);
    for (const Side side : {Side::kLower, Side::kUpper}) {
      const bounding::Relaxation relaxed = bounding::relax(sweep, goal, side, selection, budget);
      const Problem simple = simplify(relaxed.problem, budget);
      const double bound = probability_of(simple.lineage, simple.queries);
      const Interval claim = relaxed.whole          ? Interval{bound, bound}
                             : side == Side::kLower ? Interval{bound, 1}
                                                    : Interval{0, bound};
      ASSERT_TRUE(holds(claim.widened(1e-9), truth)) << seed << '\n' << test::describe(problem);
      strict += bound > 0 && bound < 1 && std::abs(bound - truth) > 1e-6 ? 1 : 0;
    }
  }
  EXPECT_GT(strict, 500U);
}

TEST(Refine, EveryTacticGivesBounds) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(600); ++seed) {
    const Problem problem = mixed_problem(seed);
    const std::vector<Literal> goal = random_goal(problem, seed);
    const double truth = probability_of(problem.lineage, goal);
    const bounding::Sweep sweep(problem.lineage, budget);
    ConeExtractor extractor(problem.lineage);
    for (const auto tactic : {bounding::Tactic::kInfluence, bounding::Tactic::kCertificates,
                              bounding::Tactic::kChoiceSets}) {
      for (const Side side : {Side::kLower, Side::kUpper}) {
        const bounding::Refinement refinement{goal, side,    tactic, 1e-4,
                                              100,  1 << 26, seed,   {1 + seed % 7, 2 + seed % 5}};
        const auto refined = bounding::refine(sweep, extractor, refinement, budget);
        ASSERT_TRUE(holds(refined.bounds, truth)) << seed << '\n' << test::describe(problem);
        ASSERT_NEAR(refined.exact.value_or(truth), truth, 1e-9 * truth) << seed;
      }
    }
  }
}

TEST(Bound, NoIntervalExcludesTheTruth) {
  const Context context({.convergence = 1e-6, .epsilon = 0.05});
  unsigned inexact = 0;
  unsigned missed = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(250); ++seed) {
    const Problem problem = mixed_problem(seed);
    const auto truth = test::enumerate(problem);
    std::vector<Estimate> estimates;
    try {
      estimates = bound(problem, context, 0.01, {1 + seed % 5, 2 + seed % 4, 1});
    } catch (const ImpossibleEvidence& impossible) {
      std::vector<Literal> conflict;
      for (const std::size_t i : impossible.conflict) conflict.push_back(problem.evidence.at(i));
      ASSERT_EQ(probability_of(problem.lineage, conflict), 0) << test::describe(problem);
    }
    for (std::size_t i = 0; truth && i < truth->size(); ++i) {
      const Estimate& estimate = estimates.at(i);
      const Interval bounds{estimate.lower, estimate.upper};
      ASSERT_TRUE(holds(bounds.widened(estimate.exact ? 1e-8 : 0), (*truth)[i]))
          << "query " << i << '\n'
          << test::describe(problem);
      ASSERT_TRUE(holds(bounds, estimate.probability));
      inexact += bounds.width() > 1e-6 ? 1 : 0;
      missed += holds({estimate.sampled_low, estimate.sampled_high}, (*truth)[i]) ? 0 : 1;
    }
  }
  EXPECT_GT(inexact, 20U);
  EXPECT_LE(missed, 2 + inexact / 50);
}

}  // namespace
}  // namespace oddslog
