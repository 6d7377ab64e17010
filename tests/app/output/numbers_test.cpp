#include "app/output/numbers.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <limits>
#include <random>

namespace oddslog {
namespace {

std::string directed(double value, int digits, Rounding rounding) {
  std::string text;
  write_directed(text, value, digits, rounding);
  return text;
}

double read_back(const std::string& text) { return std::strtod(text.c_str(), nullptr); }

TEST(Numbers, ShortestTextIsAFloat) {
  std::string text;
  for (const double value : {0.0, 1.0, 0.1 + 0.2, 1e-300}) {
    write_shortest(text, value);
    text += ' ';
  }
  EXPECT_EQ(text, "0.0 1.0 0.30000000000000004 1e-300 ");
}

TEST(Numbers, DirectedRoundingAtPowersOfTen) {
  EXPECT_EQ(directed(0.99996, 3, Rounding::kDown), "0.999");
  EXPECT_EQ(directed(0.99901, 3, Rounding::kUp), "1");
  EXPECT_EQ(directed(0.10001, 3, Rounding::kDown), "0.1");
  EXPECT_EQ(directed(0.10001, 3, Rounding::kUp), "0.101");
  EXPECT_EQ(directed(0, 3, Rounding::kUp), "0");
  EXPECT_EQ(directed(1, 3, Rounding::kDown), "1");
}

TEST(Numbers, DirectedRoundingIsOutwardAndTight) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const double scale = std::pow(10, -static_cast<double>(random() % (i % 2 == 0 ? 3 : 300)));
    const double value = std::uniform_real_distribution<>(0, 1)(random) * scale;
    const int digits = 3 + i % 6;
    const double low = read_back(directed(value, digits, Rounding::kDown));
    const double high = read_back(directed(value, digits, Rounding::kUp));
    ASSERT_LE(low, value);
    ASSERT_GE(high, value);
    ASSERT_LE(high - low, 1.001 * value * std::pow(10, 1 - digits)) << value;
  }
}

TEST(Numbers, DirectedRoundingOfSubnormals) {
  for (int steps = 1; steps < 3000; steps += 7) {
    const double value = steps * std::numeric_limits<double>::denorm_min();
    ASSERT_LE(read_back(directed(value, 3, Rounding::kDown)), value);
    ASSERT_GE(read_back(directed(value, 3, Rounding::kUp)), value);
  }
}

TEST(Numbers, NarrowIntervalsGetMoreDigits) {
  EXPECT_EQ(interval_digits(0, 1), 3);
  EXPECT_EQ(interval_digits(0.427, 0.463), 3);
  EXPECT_EQ(interval_digits(0.4270, 0.4271), 5);
  EXPECT_EQ(interval_digits(0.5, 0.5), 8);
}

}  // namespace
}  // namespace oddslog
