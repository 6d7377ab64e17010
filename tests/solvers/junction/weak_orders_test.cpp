#include "solvers/junction/weak_orders.h"

#include <gtest/gtest.h>

namespace oddslog::junction {
namespace {

// Four times the ordered Bell number, less one.
TEST(WeakOrders, AreCounted) {
  EXPECT_EQ(kCompletions[2][0], 4 * 3 - 1);
  EXPECT_EQ(kCompletions[6][0], 4 * 4683 - 1);
  EXPECT_EQ(kCompletions[11][0], 4 * 1622632573ULL - 1);
}

}  // namespace
}  // namespace oddslog::junction
