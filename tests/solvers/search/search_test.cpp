#include <gtest/gtest.h>

#include <cmath>

#include "solvers/search/solver.h"
#include "support/exact.h"

namespace oddslog::test {
namespace {

void check_shape(const RandomShape& shape, std::uint64_t seeds) {
  const auto make = [&](std::mt19937_64& random) { return random_problem(random(), shape); };
  EXPECT_EQ(check_seeds(kSearchSolver, seeds, make), 1);
}

TEST(Search, AgreesWithEnumeration) { check_shape({.atoms = 8, .worlds = 512}, 3000); }

TEST(Search, AgreesWithEnumerationWithoutCycles) {
  check_shape({.atoms = 16, .worlds = 1024, .body = 4, .evidence = 4, .cycles = false}, 1000);
}

// Atoms with many rules are counted by subtraction, also inside each other and under evidence.
TEST(Search, AgreesWithEnumerationOnWideAtoms) {
  check_seeds(kSearchSolver, 400, [](std::mt19937_64& random) {
    ProblemBuilder builder;
    std::vector<Literal> known = builder.group(random_distribution(random, 3));
    const bool is_rare = random() % 4 == 0;
    while (known.size() < 10)
      known.push_back(builder.choice(is_rare ? 1e-11 : random_probability(random)));
    const auto pick = [&] {
      const Literal literal = known[random() % known.size()];
      return random() % 5 == 0 ? ~literal : literal;
    };
    const auto atoms = builder.atoms(6);
    for (const Literal atom : atoms) {
      const Literal pivot = pick();
      if (random() % 2 == 0) {
        builder.rule(atom, {pivot, pick()});
        builder.rule(atom, {~pivot, pick()});
      } else {
        for (auto left = 8 + random() % 12; left > 0; --left)
          builder.rule(atom, {pick(), pick(), pick()});
      }
      known.push_back(atom);
    }
    return builder.build(atoms, std::vector<Literal>(random() % 2, pick()));
  });
}

// The grammar S -> a | a S | P S and P -> a | a S, with a choice for each symbol at each position.
struct Parse {
  Problem problem;
  double inside;
};

Parse parse_words(std::size_t words, std::mt19937_64& random) {
  struct Span {
    Literal atom;
    double inside = 0;
  };
  ProblemBuilder builder;
  std::vector<std::vector<Span>> sentence(words, std::vector<Span>(words + 1));
  auto phrase = sentence;
  for (std::size_t i = words; i-- > 0;) {
    for (auto* symbol : {&phrase, &sentence}) {
      const std::vector<double> weights = random_distribution(random, 3);
      const std::vector<Literal> expands = builder.group(weights);
      for (std::size_t end = i + 1; end <= words; ++end) {
        Span& span = (*symbol)[i][end] = {builder.atom()};
        const auto add = [&](std::size_t rule, const std::vector<Span>& parts) {
          std::vector<Literal> body{expands[rule]};
          double inside = weights[rule];
          for (const Span& part : parts) {
            body.push_back(part.atom);
            inside *= part.inside;
          }
          builder.rule(span.atom, body);
          span.inside += inside;
        };
        if (end == i + 1) add(0, {});
        if (end > i + 1) add(1, {sentence[i + 1][end]});
        for (std::size_t middle = i + 1; symbol == &sentence && middle < end; ++middle) {
          add(2, {phrase[i][middle], sentence[middle][end]});
        }
      }
    }
  }
  return {builder.build({sentence[0][words].atom}), sentence[0][words].inside};
}

TEST(Search, AgreesWithEnumerationOnGrammars) {
  check_seeds(kSearchSolver, 10,
              [](std::mt19937_64& random) { return parse_words(4, random).problem; });
}

TEST(Search, ParsesAsTheInsideAlgorithmDoes) {
  std::mt19937_64 random(1);
  const Parse parse = parse_words(20, random);
  expect_close(solve_exactly(kSearchSolver, parse.problem).value(), {parse.inside});
}

// r(X), s(X,Y) or s(X,Y), t(Y) or r(X), t(Y): no ordered diagram of it is small.
TEST(Search, SolvesASafeUnionOfJoins) {
  constexpr int kSize = 30;
  constexpr double kChance = 0.02;
  ProblemBuilder builder;
  const Literal query = builder.atom();
  std::vector<Literal> right;
  while (right.size() < kSize) right.push_back(builder.choice(kChance));
  for (int x = 0; x < kSize; ++x) {
    const Literal r = builder.choice(kChance);
    for (const Literal t : right) {
      const Literal s = builder.choice(kChance);
      for (const auto& body : {std::vector{r, s}, {s, t}, {r, t}}) builder.rule(query, body);
    }
  }
  // It fails if one side is empty and the other meets no s.
  const double empty = std::pow(1 - kChance, kSize);
  const double fails = 2 * empty * std::pow(1 - kChance * (1 - empty), kSize) - empty * empty;
  expect_close(solve_exactly(kSearchSolver, builder.build({query})).value(), {1 - fails});
}

TEST(Search, GivesUpWithoutMemory) {
  std::mt19937_64 random(1);
  const Problem problem = parse_words(20, random).problem;
  const Context context;
  const auto solver = kSearchSolver.make(problem, {}, context);
  std::vector<Estimate> estimates(1);
  EXPECT_FALSE(solver->work({.seconds = 10, .bytes = 1000}, estimates));
  EXPECT_EQ(solver->forecast(), kForever);
  EXPECT_FALSE(estimates[0].exact);
}

}  // namespace
}  // namespace oddslog::test
