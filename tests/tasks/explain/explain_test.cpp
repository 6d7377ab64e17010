#include "tasks/explain/explain.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <string>

#include "problem/simplify/cone.h"
#include "support/enumerate.h"
#include "support/random_problem.h"
#include "tasks/explain/best_proofs.h"
#include "tasks/explain/derivatives.h"
#include "tasks/explain/named_problem.h"

namespace oddslog {
namespace {

using test::ProblemBuilder;

Problem positive_problem(std::uint64_t seed) {
  Problem problem = test::random_problem(
      seed, {.worlds = 512, .body = 1 + unsigned(seed % 3), .evidence = 0, .negation = false});
  problem.queries.resize(1);
  return problem;
}

QueryExplanation explained(const Problem& problem, const Provenance& provenance) {
  const Context context;
  return QueryExplainer(problem, provenance, {}, context).explain(0, 3);
}

// The probabilities of the minimal sets of choices that derive the query, largest first.
std::vector<double> minimal_proofs(const Problem& problem) {
  const Lineage& lineage = problem.lineage;
  const auto layers = test::strata(lineage);
  const auto derives = [&](unsigned set) {
    test::World world;
    for (unsigned i = 0; i < lineage.choice_count(); ++i) world.choices.push_back(set >> i & 1);
    test::derive(lineage, layers, world);
    return world.holds(problem.queries[0]);
  };
  std::vector<double> probabilities;
  for (unsigned set = 0; set < 1U << lineage.choice_count(); ++set) {
    double probability = derives(set) ? 1 : 0;
    unsigned groups = 0;
    for (unsigned i = 0; i < lineage.choice_count() && probability > 0; ++i) {
      if ((set >> i & 1) == 0) continue;
      const unsigned group = 1U << raw(lineage.leader(ChoiceId{i}));
      const bool is_needless = derives(set ^ 1U << i);
      probability *= (groups & group) != 0 || is_needless ? 0 : lineage.probabilities[i];
      groups |= group;
    }
    if (probability > 0) probabilities.push_back(probability);
  }
  std::sort(probabilities.rbegin(), probabilities.rend());
  return probabilities;
}

TEST(Proofs, AreTheMostProbableMinimalOnes) {
  const Budget budget;
  unsigned several = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(1000); ++seed) {
    const Problem problem = positive_problem(seed);
    std::vector<double> expected = minimal_proofs(problem);
    expected.resize(std::min<std::size_t>(expected.size(), 3));
    const auto found =
        explaining::best_derivations(problem.lineage, problem.queries[0], 3, 100, budget);
    ASSERT_TRUE(found.proven_best) << test::describe(problem);
    ASSERT_EQ(found.best.size(), expected.size()) << test::describe(problem);
    for (std::size_t i = 0; i < expected.size(); ++i) {
      ASSERT_NEAR(found.best[i].probability, expected[i], 1e-8 * expected[i])
          << test::describe(problem);
    }
    several += expected.size() > 1 ? 1 : 0;
  }
  EXPECT_GT(several, 100U);
}

TEST(Proofs, ImplyTheQueryAlsoUnderNegation) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(600); ++seed) {
    const Problem problem = test::random_problem(seed, {.worlds = 256, .extremes = false});
    const Literal query = problem.queries[seed % problem.queries.size()];
    const auto found = explaining::best_derivations(problem.lineage, query, 1000, 100, budget);
    std::vector<double> of_choices(found.best.size(), 0);
    test::for_each_world(problem.lineage, [&](const test::World& world, long double weight) {
      bool proven = false;
      for (std::size_t i = 0; i < found.best.size(); ++i) {
        std::vector<Literal> leaves = found.best[i].leaves;
        proven = proven || world.holds(leaves);
        std::erase_if(leaves, [](Literal literal) { return !literal.is_choice(); });
        if (world.holds(leaves)) of_choices[i] += static_cast<double>(weight);
      }
      ASSERT_EQ(proven, world.holds(query)) << seed << '\n' << test::describe(problem);
    });
    for (std::size_t i = 0; i < found.best.size(); ++i) {
      ASSERT_NEAR(found.best[i].probability, of_choices[i], 1e-12) << test::describe(problem);
    }
  }
}

TEST(Proofs, OfACountAreProvedBestThoughMillionsTie) {
  constexpr std::size_t kCoins = 40;
  ProblemBuilder builder;
  auto counts = builder.atoms(kCoins + 1);
  builder.rule(counts[0], {});
  for (std::size_t i = 0; i < kCoins; ++i) {
    const Literal heads = builder.choice(0.25);
    const auto next = builder.atoms(kCoins + 1);
    for (std::size_t k = 0; k <= i; ++k) {
      builder.rule(next[k], {counts[k], ~heads});
      builder.rule(next[k + 1], {counts[k], heads});
    }
    counts = next;
  }
  const Problem whole = builder.build({counts[kCoins / 2]});
  const Problem cone = ConeExtractor(whole.lineage).extract(whole.queries);
  const auto found = explaining::best_derivations(cone.lineage, cone.queries[0], 3, 100, Budget());
  EXPECT_TRUE(found.proven_best);
  ASSERT_EQ(found.best.size(), 3U);
  EXPECT_NEAR(found.best[2].probability / std::pow(0.25 * 0.75, kCoins / 2), 1, 1e-12);
}

TEST(Explain, ShowsATreeInTheUsersTerms) {
  ProblemBuilder builder;
  const auto atoms = builder.atoms(5);
  const Literal fact = builder.choice(0.5);
  const Literal applies = builder.choice(0.8);
  const Literal other = builder.choice(0.25);
  builder.rule(atoms[0], {atoms[1], atoms[2], ~atoms[3], applies});
  builder.rule(atoms[1], {atoms[2]});
  builder.rule(atoms[2], {fact});
  builder.rule(atoms[3], {other, atoms[4]});
  builder.rule(atoms[4], {fact});
  const Problem problem = builder.build({atoms[0]});
  Provenance provenance = test::plain_provenance(problem.lineage);
  provenance.atoms[1].auxiliary = provenance.atoms[3].auxiliary = true;
  provenance.choices[1].is_fact = false;
  provenance.rules[0].certain = {"sure"};
  EXPECT_EQ(explanation_text(explained(problem, provenance)),
            "  proof 1, probability at most 0.4\n"
            "    a0                            % model.pl:2: the :- clause.\n"
            "      0.8::(this clause applies)\n"
            "      sure                        % certain\n"
            "      a2                          % model.pl:2: the :- clause.\n"
            "        0.5::c0                   % facts.tsv:1\n"
            "      a2                          % see above\n"
            "      \\+(c2, a4)\n"
            "  most sensitive to (derivatives by each probability)\n"
            "    +0.6         0.5::c0   % facts.tsv:1\n"
            "    -0.4         0.25::c2  % facts.tsv:3\n"
            "    +0.375       0.8::c1   % facts.tsv:2\n");
}

TEST(Explain, FollowsALongChain) {
  constexpr std::size_t kLength = 50'000;
  ProblemBuilder builder;
  const auto atoms = builder.atoms(kLength);
  const Literal shared = builder.choice(0.5);
  builder.rule(atoms[0], {shared});
  for (std::size_t i = 1; i < kLength; ++i) builder.rule(atoms[i], {shared, atoms[i - 1]});
  const Problem problem = builder.build({atoms.back()});
  const QueryExplanation explanation = explained(problem, test::plain_provenance(problem.lineage));
  ASSERT_EQ(explanation.proofs.size(), 1U);
  EXPECT_EQ(explanation.proofs[0].probability, 0.5);
  EXPECT_EQ(explanation.proofs[0].steps.back().depth, kLength);
  EXPECT_LT(explanation_text(explanation).size(), 300 * kLength);
}

TEST(Derivatives, SampledOnesMatchFiniteDifferences) {
  const Context context;
  unsigned large = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(150); ++seed) {
    Problem problem = test::random_problem(
        seed, {.worlds = 128, .evidence = 0, .groups = false, .extremes = false});
    std::vector<std::uint32_t> parameter_of(problem.lineage.choice_count());
    std::iota(parameter_of.begin(), parameter_of.end(), 0);
    const auto sampled = explaining::sampled_derivatives(problem, parameter_of, parameter_of.size(),
                                                         {.effort = 200, .epsilon = 0.02}, context);
    const auto answer = [&] { return test::enumerate(problem).value_or(std::vector{0.0})[0]; };
    for (const std::uint32_t i : parameter_of) {
      const double before = answer();
      problem.lineage.probabilities[i] += 1e-6;
      const double derivative = (answer() - before) / 1e-6;
      EXPECT_NEAR(sampled[i], derivative, 0.15) << test::describe(problem);
      large += std::abs(derivative) > 0.3 ? 1 : 0;
    }
  }
  EXPECT_GT(large, 20U);
}

TEST(Derivatives, OfAnAnswerDoNotDependOnWhatElseIsAsked) {
  unsigned compared = 0;
  for (std::uint64_t seed = 0; seed < test::seed_count(200); ++seed) {
    Problem problem = test::random_problem(seed, {.worlds = 128, .extremes = false});
    if (!test::enumerate(problem)) continue;
    const auto derivatives = [&] {
      std::map<std::string, double> by_text;
      for (const Sensitivity& one :
           explained(problem, test::plain_provenance(problem.lineage)).sensitivities) {
        if (std::abs(one.derivative) > 1e-9) by_text[one.text] = one.derivative;
      }
      return by_text;
    };
    auto together = derivatives();
    problem.queries.resize(1);
    const auto alone = derivatives();
    ASSERT_EQ(together.size(), alone.size()) << test::describe(problem);
    for (const auto& [text, derivative] : alone) EXPECT_NEAR(together[text], derivative, 1e-9);
    compared += alone.empty() ? 0 : 1;
  }
  EXPECT_GT(compared, 30U);
}

TEST(Dot, DrawsTheConeAndEscapesItsTexts) {
  ProblemBuilder builder;
  const auto atoms = builder.atoms(2);
  const auto die = builder.group({0.5, 0.25});
  builder.rule(atoms[0], {die[0], ~die[1]});
  builder.rule(atoms[1], {builder.choice(0.1)});
  const Problem problem = builder.build({atoms[0]});
  Provenance provenance = test::plain_provenance(problem.lineage);
  provenance.atoms[0].text = R"(say("a\n"))";
  EXPECT_EQ(lineage_dot(problem.lineage, provenance, problem.queries, Budget()),
            R"dot(digraph lineage {
  rankdir=BT;
  subgraph cluster_0 {
  label="one of";
  c0 [label="0.5::c0", shape=box];
  c1 [label="0.25::c1", shape=box];
  }
  a0 [label="say(\"a\\n\")"];
  r0 [shape=point];
  r0 -> a0;
  c0 -> r0;
  c1 -> r0 [style=dashed, label="not"];
  a0 [peripheries=2];
}
)dot");
}

}  // namespace
}  // namespace oddslog
