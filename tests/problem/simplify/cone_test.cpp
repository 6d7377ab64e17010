#include "problem/simplify/cone.h"

#include <gtest/gtest.h>

#include "problem/lineage/remainder.h"
#include "problem/simplify/parts.h"
#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog::test {
namespace {

TEST(Cone, HoldsOnlyWhatTheQueryNeeds) {
  ProblemBuilder builder;
  const auto atoms = builder.atoms(3);
  const auto die = builder.group({0.1, 0.2, 0.3});
  builder.rule(atoms[0], {die[1]});
  builder.rule(atoms[1], {die[2]});
  builder.rule(atoms[2], {atoms[1], ~die[0]});
  const Problem whole = builder.build({atoms[2]});
  ConeExtractor extractor(whole.lineage);
  EXPECT_EQ(describe(extractor.extract(whole.queries)),
            "0.10000000000000001::c0; 0.29999999999999999::c1.\n"
            "a0 :- a1, \\+c0.\na1 :- c1.\nquery(a0).\n");
  EXPECT_EQ(extractor.atoms()[1], atoms[1].atom());
  EXPECT_EQ(extractor.choices()[1], die[2].choice());
}

TEST(Parts, CanBeSolvedOneByOne) {
  std::size_t splits = 0;
  for (std::uint64_t seed = 0; seed < seed_count(1000); ++seed) {
    const Problem problem = random_problem(seed, {.worlds = 256});
    const std::vector<Part> parts = independent_parts(problem);
    splits += parts.size() - 1;
    ConeExtractor extractor(problem.lineage);
    std::vector<double> answers(problem.queries.size(), -1);
    bool possible = true;
    for (const Part& part : parts) {
      const auto solved = enumerate(extract_part(problem, part, extractor));
      possible = possible && solved.has_value();
      for (std::size_t i = 0; solved && i < part.queries.size(); ++i) {
        answers[part.queries[i]] = (*solved)[i];
      }
    }
    const auto expected = enumerate(problem);
    ASSERT_EQ(possible, expected.has_value()) << describe(problem);
    for (std::size_t i = 0; expected && i < answers.size(); ++i) {
      ASSERT_NEAR(answers[i], (*expected)[i], 1e-12) << describe(problem);
    }
  }
  EXPECT_GT(splits, 100);
}

TEST(GroupRemainder, TellsRoundingFromASmallRemainder) {
  EXPECT_EQ(group_remainder(std::vector(10, 0.1)), 0);
  EXPECT_EQ(group_remainder(std::vector(3, 0.333333333333333)), 0);
  EXPECT_EQ(group_remainder(std::vector(1'000'000, 1e-6)), 0);
  EXPECT_NEAR(group_remainder(std::vector(3, 0.333333333333)), 1e-12, 1e-15);
  EXPECT_EQ(group_remainder(std::vector{1 - 0x1p-53}), 0x1p-53);
}

}  // namespace
}  // namespace oddslog::test
