#include "tasks/tcp/thinning.h"

#include <gtest/gtest.h>

#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog::test {
namespace {

TEST(Thinning, RisesFromTheLikeliestProofToTheTruth) {
  const Budget budget;
  std::size_t proper_bounds = 0;
  for (std::uint64_t seed = 0; seed < seed_count(1000); ++seed) {
    SCOPED_TRACE(seed);
    Problem problem = random_problem(
        seed, {.worlds = 256, .evidence = 1, .cycles = false, .negation = seed % 4 == 0});
    problem.queries = {problem.queries.back()};
    const auto truth = enumerate(problem);
    if (!truth) continue;
    const Thinning thinning(problem, budget);
    double before = 0;
    for (std::size_t shared = 0; shared <= thinning.shared_count(); ++shared) {
      const double found = (*enumerate(thinning.keep_shared(shared)))[0];
      ASSERT_GE(found, before - 1e-12);
      proper_bounds += found > 0 && found < (*truth)[0] - 1e-9 ? 1 : 0;
      before = found;
    }
    ASSERT_NEAR(before, (*truth)[0], 1e-12);
  }
  EXPECT_GT(proper_bounds, 10);
}

}  // namespace
}  // namespace oddslog::test
