// Any selection, cut or order of work must give bounds that hold the enumerated probability.
#include <gtest/gtest.h>

#include <random>

#include "problem/simplify/simplify.h"
#include "solvers/bounds/refine.h"
#include "solvers/bounds/relax.h"
#include "solvers/bounds/sweep.h"
#include "solvers/junction/junction.h"
#include "support/bound.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog {
namespace {

using bounding::Interval;
using bounding::Side;

// By turns anything at all, a monotone lineage, and a network, where the sharper inequalities
// apply.
Problem mixed_problem(std::uint64_t seed) {
  test::RandomShape monotonicity{.atoms = 10, .worlds = 1024};
  if (seed % 3 > 0) monotonicity.negation = monotonicity.groups = false;
  if (seed % 3 > 1) monotonicity.body = 1;
  return test::random_problem(seed, monotonicity);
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

bounding::LinkSelection random_selection(const Lineage& lineage, const bounding::Trunks& trunks,
                                         std::uint64_t seed) {
  std::mt19937_64 random(seed);
  bounding::LinkSelection selection{.trunks = &trunks};
  const auto pick = [&](bounding::Link link, unsigned cut_one_in) {
    selection.weights[link] = random() % cut_one_in == 0 ? bounding::LinkSelection::kCut : 1;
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
    const bounding::LinkSelection selection = random_selection(problem.lineage, trunks, seed);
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

Interval refined_every_way(const Lineage& lineage, std::span<const Literal> goal,
                           const BoundLimits& limits, std::uint64_t seed) {
  const Budget budget;
  const bounding::Sweep sweep(lineage, budget);
  ConeExtractor extractor(lineage);
  Interval bounds;
  for (const Tactic tactic : {Tactic::kInfluence, Tactic::kCertificates, Tactic::kChoiceSets}) {
    for (const Side side : {Side::kLower, Side::kUpper}) {
      const bounding::Refinement refinement{goal, side, tactic, 2e-4, 100, 1 << 26, seed, limits};
      const auto refined = bounding::refine(sweep, extractor, refinement, budget);
      bounds = bounds.intersected(refined.bounds);
      if (!refined.exact) continue;
      bounds = bounds.intersected(Interval{*refined.exact, *refined.exact}.widened(2e-9));
    }
  }
  return bounds;
}

TEST(Refine, EveryTacticGivesBounds) {
  for (std::uint64_t seed = 0; seed < test::seed_count(600); ++seed) {
    const Problem problem = mixed_problem(seed);
    const std::vector<Literal> goal = random_goal(problem, seed);
    const Interval bounds =
        refined_every_way(problem.lineage, goal, {1 + seed % 7, 2 + seed % 5}, seed);
    ASSERT_TRUE(holds(bounds, probability_of(problem.lineage, goal))) << seed << '\n'
                                                                      << test::describe(problem);
  }
}

// Too large to enumerate: edges that are directed or not, may share a node's choice, and may need a
// second node.
Problem random_network(std::uint64_t seed) {
  constexpr std::size_t kNodes = 14;
  std::mt19937_64 random(seed);
  test::ProblemBuilder builder;
  const auto coin = [&] { return builder.choice(static_cast<double>(1 + random() % 19) / 20); };
  const auto nodes = builder.atoms(kNodes);
  std::vector<Literal> up;
  while (up.size() < kNodes) up.push_back(coin());
  for (std::size_t i = 0; i <= seed % 3; ++i) builder.rule(nodes[i], {coin()});
  for (int edges = 0; edges < 22; ++edges) {
    std::size_t from = random() % kNodes;
    std::size_t to = random() % kNodes;
    const Literal edge = coin();
    for (auto ways = 1 + random() % 2; ways > 0; --ways, std::swap(from, to)) {
      std::vector<Literal> body{edge, nodes[from]};
      if (seed % 5 == 1 || seed % 5 == 2) body.push_back(up[to]);
      if (seed % 5 == 2) body.push_back(up[from]);
      if (seed % 5 == 3 && edges % 6 == 0) body.push_back(nodes[random() % kNodes]);
      builder.rule(nodes[to], body);
    }
  }
  const Literal only = builder.atom();
  builder.rule(only, {nodes[10], ~nodes[11]});
  return builder.build({nodes[12], ~nodes[13], only});
}

TEST(Refine, HoldsTheExactAnswersOfNetworks) {
  const Budget budget;
  unsigned close = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(60); ++seed) {
    const Problem problem = random_network(seed);
    const Problem simple = simplify(problem, budget);
    const auto plan = plan_junction(simple, {.seconds = 0.02}, budget);
    const auto exact = plan ? solve_junction(simple, *plan, budget) : std::nullopt;
    for (std::size_t i = 0; exact && i < exact->size(); ++i) {
      const Interval bounds = refined_every_way(problem.lineage, {&problem.queries[i], 1},
                                                {8 + seed % 30, 4 + seed % 6}, seed);
      ASSERT_TRUE(holds(bounds.widened(1e-8), (*exact)[i].probability)) << seed << ' ' << i;
      close += bounds.width() > 1e-6 && bounds.width() < 0.1 ? 1 : 0;
    }
  }
  EXPECT_GT(close, 20U);
}

TEST(Bound, NoIntervalExcludesTheTruth) {
  const Context context;
  unsigned inexact = 0;
  unsigned missed = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(250); ++seed) {
    const Problem problem = mixed_problem(seed);
    const auto truth = test::enumerate(problem);
    std::vector<Estimate> estimates;
    try {
      estimates = test::bound(problem, {.convergence = 1e-6, .epsilon = 0.05}, context,
                              {1 + seed % 5, 2 + seed % 4, 1});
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
