#include <gtest/gtest.h>

#include <random>

#include "solvers/arithmetic/precision.h"

namespace oddslog {
namespace {

template <typename Number>
double to_double(const Number& number) {
  return quotient(Wide(number), Wide(1.0));
}

// Sums and products of a few doubles are exact in these widths, and so obey the laws of a ring.
template <typename Number>
void expect_exact_ring() {
  std::mt19937_64 random(1);
  const auto draw = [&] {
    return std::ldexp(static_cast<double>(random() >> 11) - 0x1p52,
                      static_cast<int>(random() % 60));
  };
  for (int i = 0; i < 2000; ++i) {
    const double x = draw();
    const double y = draw();
    const Number a(x);
    const Number b(y);
    ASSERT_EQ(to_double(a + b - a), y);
    ASSERT_EQ(to_double(a * b - Number(x * y)), std::fma(x, y, -(x * y)));
    ASSERT_EQ(to_double((a + b) * (a - b) - (a * a - b * b)), 0);
  }
}

TEST(WideFloat, IsExactWithinItsDigits) {
  expect_exact_ring<WideFloat<6>>();
  expect_exact_ring<WideFloat<18>>();
}

TEST(WideFloat, DoesNotUnderflow) {
  WideFloat<2> power(0.5);
  for (int i = 0; i < 40; ++i) power = power * power;
  EXPECT_EQ(log2_of(Wide(power)), -0x1p40);
  EXPECT_EQ(to_double(power + WideFloat<2>(3.0)), 3);
}

TEST(Residue, TellsZeroFromNearlyZero) {
  const Residue one(1.0);
  const Residue tiny(1e-300);
  EXPECT_FALSE((one - (one - tiny)).is_zero());
  EXPECT_TRUE((one - (one - tiny) - tiny).is_zero());
  EXPECT_TRUE((Residue(0x1p-500) * Residue(0.75) - Residue(0x1.8p-501)).is_zero());
}

}  // namespace
}  // namespace oddslog
