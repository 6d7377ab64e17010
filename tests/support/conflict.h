#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "support/enumerate.h"
#include "support/random_problem.h"

namespace oddslog::test {

// The observations at these positions are impossible together, and possible without any one.
inline void expect_minimal_conflict(const Problem& problem,
                                    const std::vector<std::size_t>& conflict) {
  for (std::size_t left_out = 0; left_out <= conflict.size(); ++left_out) {
    Problem fewer{problem.lineage};
    for (std::size_t i = 0; i < conflict.size(); ++i) {
      if (i != left_out) fewer.evidence.push_back(problem.evidence[conflict[i]]);
    }
    EXPECT_EQ(enumerate(fewer).has_value(), left_out < conflict.size()) << describe(problem);
  }
}

}  // namespace oddslog::test
