#include "store/facts/probability_column.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace oddslog {
namespace {

void expect_values(const ProbabilityColumn& column, const std::vector<double>& values) {
  ASSERT_EQ(column.size(), values.size());
  for (std::size_t i = 0; i < values.size(); ++i) ASSERT_EQ(column[i], values[i]) << i;
}

TEST(ProbabilityColumn, ReturnsEveryValueExactlyBeforeAndAfterItWidens) {
  std::vector<double> values{kCertain, kCertain};
  ProbabilityColumn column;
  column.fill_to(2);
  for (int units = 0; units <= 10'000; ++units) {
    values.push_back(std::stod(std::to_string(units) + "e-4"));
    column.append({&values.back(), 1});
  }
  expect_values(column, values);

  const std::vector<double> finer{0.5, 0.12345, 1e-300, 1 - 1e-16, 0.25};
  column.append(finer);
  values.insert(values.end(), finer.begin(), finer.end());
  values.push_back(kCertain);
  column.fill_to(values.size());
  expect_values(column, values);

  column.truncate(0);
  column.append(std::vector{0.75});
  expect_values(column, {0.75});
}

}  // namespace
}  // namespace oddslog
