#include "solvers/sample/tally.h"

#include <gtest/gtest.h>

#include <vector>

#include "solvers/solver/estimates.h"

namespace oddslog::test {
namespace {

TEST(Tally, LetsRunsOnAVeryRareAnswerReplaceASampleWithoutAHit) {
  for (const double size : {1e-9, 1e-15, 1e-40}) {
    Estimate known = sampling::estimate_from(sampling::Tally{.worlds = 200'000}, 0.99);
    const std::vector<double> runs{0.9 * size, size, 1.1 * size};
    narrow(known, sampling::estimate_from(sampling::Runs(runs), 0.99));
    EXPECT_NEAR(known.probability, size, 1e-9 * size);
  }
}

}  // namespace
}  // namespace oddslog::test
