// Each tactic is tight on the lineage that it is for, and `bound` keeps its contract.
#include <gtest/gtest.h>

#include <atomic>
#include <cmath>

#include "solvers/bounds/cut_sets.h"
#include "solvers/bounds/janson.h"
#include "solvers/bounds/narrow.h"
#include "solvers/bounds/sweep.h"
#include "solvers/solver/estimates.h"
#include "support/bound.h"
#include "support/enumerate.h"
#include "support/problem_builder.h"

namespace oddslog {
namespace {

using test::ProblemBuilder;

// A complete undirected graph, which is far too wide to solve. Its atoms say what is reached.
std::vector<Literal> add_clique(ProblemBuilder& builder, std::size_t size, double probability) {
  auto nodes = builder.atoms(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Literal edge = builder.choice(probability);
      builder.rule(nodes[i], {edge, nodes[j]});
      builder.rule(nodes[j], {edge, nodes[i]});
    }
  }
  return nodes;
}

// Three weak edges lead into a well-connected core, and three out of it: 0.488 squared.
Problem bottlenecks() {
  ProblemBuilder builder;
  const auto core = add_clique(builder, 30, 0.9);
  const Literal goal = builder.atom();
  for (std::size_t i = 0; i < 3; ++i) {
    builder.rule(core[i], {builder.choice(0.2)});
    builder.rule(goal, {builder.choice(0.2), core[10 + i]});
  }
  return builder.build({goal, ~goal});
}

// Each node starts by itself, or follows another with a small probability.
Problem weak_ties() {
  ProblemBuilder builder;
  const auto nodes = add_clique(builder, 24, 0.004);
  for (const Literal node : nodes) builder.rule(node, {builder.choice(0.3)});
  return builder.build({nodes[0], nodes[1]});
}

TEST(Bound, SeesBottlenecksAtBothEnds) {
  const auto estimates = test::bound(bottlenecks(), {.convergence = 0.005}, Context());
  for (const bool negated : {false, true}) {
    const Estimate& estimate = estimates[negated ? 1 : 0];
    const double truth = negated ? 1 - 0.488 * 0.488 : 0.488 * 0.488;
    EXPECT_FALSE(estimate.exact);
    EXPECT_LE(estimate.upper - estimate.lower, 0.005);
    EXPECT_LE(estimate.lower, truth + 1e-12);
    EXPECT_GE(estimate.upper, truth - 1e-12);
  }
}

TEST(Bound, ConvergesUnderEvidenceOfBothSigns) {
  Problem problem = weak_ties();
  problem.evidence = {Literal(AtomId{2}), ~Literal(AtomId{3}), Literal(ChoiceId{0})};
  for (const Estimate& estimate :
       test::bound(problem, {.convergence = 0.1, .relative = 1}, Context())) {
    EXPECT_LE(estimate.upper - estimate.lower, 0.1);
    EXPECT_LE(estimate.lower, estimate.probability);
    EXPECT_GE(estimate.upper, estimate.probability);
    // The observed edge joins the two queries, so that either may start both.
    EXPECT_NEAR(estimate.probability, 0.535, 0.02);
  }
}

TEST(Bound, IsGoodEnoughOnlyWithTheDigitsOfARareAnswer) {
  EXPECT_FALSE(is_good_enough({.lower = 1e-20, .upper = 1e-9}, {}));
  EXPECT_TRUE(is_good_enough({.lower = 1e-20, .upper = 1e-9}, {.relative = 1}));
  EXPECT_TRUE(is_good_enough({.lower = 0.95e-9, .upper = 1e-9}, {}));
  EXPECT_FALSE(is_good_enough({.lower = 0.95, .upper = 1}, {}));
}

TEST(Bound, SaysWhatEachEstimateRestsOn) {
  const auto basis = [](Estimate estimate) {
    settle(estimate, {});
    return estimate.basis;
  };
  EXPECT_EQ(basis({}), Basis::kNone);
  EXPECT_EQ(basis({.lower = 0.3, .upper = 0.3005}), Basis::kBounds);
  EXPECT_EQ(basis({0.31, 0.3, 0.3005, false, Basis::kSampled, 4096, 0.29, 0.33}), Basis::kBounds);
  EXPECT_EQ(basis({0.31, 0.3, 0.303, false, Basis::kSampled, 4096, 0.29, 0.33}), Basis::kSampled);
  EXPECT_EQ(basis({0.31, 0, 1, false, Basis::kChain, 4096, 0.29, 0.33}), Basis::kChain);
  EXPECT_EQ(basis({0, 1e-40, 1e-4, false, Basis::kSampled, 1 << 20, 0, 5e-6}), Basis::kNone);
}

TEST(Bound, ProvesEvidenceImpossible) {
  Problem problem = bottlenecks();
  const Literal goal = problem.queries[0];
  problem.evidence = {~Literal(AtomId{10}), goal, ~Literal(AtomId{11}), ~Literal(AtomId{12})};
  EXPECT_THROW(test::bound(problem, {.epsilon = 1}, Context()), ImpossibleEvidence);
}

TEST(Bound, ReturnsWhatItHasWhenInterrupted) {
  std::atomic<bool> interrupt = false;
  const auto stop = [&](const std::string& state) {
    if (state.starts_with("bounding")) interrupt = true;
  };
  const Context context({.interrupt = &interrupt}, {.progress = stop});
  const Estimate estimate = test::bound(weak_ties(), {.convergence = 0}, context)[0];
  EXPECT_EQ(context.budget.stop(), Stop::kInterrupt);
  EXPECT_GT(estimate.worlds, 0U);
  EXPECT_GT(estimate.lower, 0.3);
  EXPECT_LT(estimate.upper, 0.33);
}

TEST(Bound, KnowsNothingIfStoppedBeforeItStarts) {
  const Estimate estimate = test::bound(weak_ties(), {}, Context({.timeout = 0}))[0];
  EXPECT_EQ(estimate.lower, 0);
  EXPECT_EQ(estimate.upper, 1);
  EXPECT_FALSE(estimate.exact);
}

TEST(Janson, IsTightOnManyWeakProofs) {
  constexpr int kSide = 30;
  constexpr double kTie = 0.003;
  ProblemBuilder builder;
  const Literal goal = builder.atom();
  std::vector<Literal> sides;
  while (sides.size() < 2 * kSide) sides.push_back(builder.choice(0.5));
  for (int i = 0; i < kSide * kSide; ++i) {
    builder.rule(goal, {sides[i / kSide], builder.choice(kTie), sides[kSide + i % kSide]});
  }
  double fails = 0;
  double ways = 1;
  for (int left = 0; left <= kSide; ways *= (kSide - left) / (left + 1.0), ++left) {
    fails += ways * std::pow(0.5, kSide) * std::pow(0.5 + 0.5 * std::pow(1 - kTie, left), kSide);
  }
  const Problem problem = builder.build({goal});
  const Budget budget;
  const double lower = bounding::janson_lower_bound(bounding::Sweep(problem.lineage, budget),
                                                    goal.atom(), 600, 1 << 28, budget);
  EXPECT_LE(lower, 1 - fails);
  EXPECT_GE(lower, 1 - fails - 0.01);
}

TEST(CutSets, AreMinimalAndImplyFailure) {
  constexpr std::size_t kNodes = 5;
  ProblemBuilder builder;
  const auto path = builder.atoms(kNodes * kNodes);
  for (std::size_t i = 0; i < kNodes * kNodes; ++i) {
    const std::size_t from = i / kNodes;
    const std::size_t to = i % kNodes;
    if (from < to) builder.rule(path[i], {builder.choice(0.4)});
    for (std::size_t via = 0; via < kNodes; ++via) {
      builder.rule(path[i], {path[from * kNodes + via], path[via * kNodes + to]});
    }
  }
  const Problem problem = builder.build({path[kNodes - 1]});
  const Lineage cut_sets =
      bounding::sampled_cut_sets(problem.lineage, problem.queries[0].atom(), 0, 1, Budget());
  ASSERT_GT(cut_sets.rule_count(), 0U);
  const auto layers = test::strata(problem.lineage);
  const auto reaches = [&](std::span<const Literal> failed) {
    test::World world{std::vector<char>(problem.lineage.choice_count(), 1)};
    for (const Literal literal : failed) world.choices[raw(literal.choice())] = 0;
    test::derive(problem.lineage, layers, world);
    return world.holds(problem.queries[0]);
  };
  EXPECT_FALSE(reaches(cut_sets.body(0)));
  EXPECT_TRUE(reaches(cut_sets.body(0).subspan(1)));
}

// All links of the clique, the later ones lighter.
bounding::Relaxation whole_clique(const Problem& problem, const Budget& budget) {
  const Lineage& lineage = problem.lineage;
  bounding::LinkSelection selection;
  float weight = 1;
  for (const Literal& place : lineage.literals) {
    selection.weights[bounding::body_link(lineage, place, bounding::Side::kLower)] = weight /= 2;
  }
  return bounding::relax(bounding::Sweep(lineage, budget), problem.queries, bounding::Side::kLower,
                         selection, budget);
}

TEST(Narrow, CutsOnlyWhatItMust) {
  ProblemBuilder builder;
  const Problem problem = builder.build({add_clique(builder, 6, 0.5)[0]});
  const Budget budget;
  const bounding::Relaxation relaxation = whole_clique(problem, budget);
  EXPECT_TRUE(relaxation.whole);
  EXPECT_TRUE(bounding::links_to_cut(relaxation, 40, budget).empty());
  EXPECT_FALSE(bounding::links_to_cut(relaxation, 8, budget).empty());
  EXPECT_EQ(bounding::links_closing_cycles(relaxation, budget).size(), 15U);
}

}  // namespace
}  // namespace oddslog
