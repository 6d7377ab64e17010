#include "load/cell.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <random>

namespace oddslog {
namespace {

TEST(Cell, IsANumberOnlyIfWrittenAsOne) {
  for (const char* text : {"0", "-7", "12", "9223372036854775807"}) {
    EXPECT_EQ(read_cell(text).kind, Cell::Kind::kInteger) << text;
    EXPECT_EQ(read_cell(text).integer, std::atoll(text));
  }
  for (const char* text : {"0.5", "-1.25", ".5", "1e3", "2.5E-3", "1.0"}) {
    EXPECT_EQ(read_cell(text).kind, Cell::Kind::kReal) << text;
    EXPECT_EQ(read_cell(text).real, std::atof(text));
  }
  for (const char* text : {"", "007", "-01", "00.5", "+33", "-", ".", "1.", "1e", "1e+", "1.2.3",
                           "0x1F", "1,5", "nan", "inf", "2024-01-31", "1 000", "5%"}) {
    EXPECT_EQ(read_cell(text).kind, Cell::Kind::kAtom) << text;
  }
  EXPECT_EQ(read_cell("1,5", true).real, 1.5);
  EXPECT_EQ(read_cell("9223372036854775808").kind, Cell::Kind::kBigInteger);
  EXPECT_EQ(read_cell("1e999").kind, Cell::Kind::kHugeNumber);
}

TEST(Cell, SingleQuotesWriteAnAtom) {
  EXPECT_EQ(unquote_atom("'lyon'"), "lyon");
  EXPECT_EQ(unquote_atom("'it''s \\'x\\'\\n'"), "it's 'x'\n");
  for (const char* text : {"'", "'tis", "'a' or 'b'", "'a\\'", "'\\q'", "'''"}) {
    EXPECT_EQ(unquote_atom(text), std::nullopt) << text;
    EXPECT_TRUE(reads_as_atom(text)) << text;
  }
  EXPECT_FALSE(reads_as_atom("12"));
  EXPECT_FALSE(reads_as_atom("'a'"));
}

TEST(Cell, ProbabilitiesHaveManySpellings) {
  for (const char* text :
       {"0.007", ".007", "0,007", "7E-3", "+7e-3", "0.7%", "0,7 %", " 0.0070 "}) {
    EXPECT_EQ(read_probability(text), 0.007) << text;
  }
  for (const char* text : {"", "%", "nan", "inf", "1/2", "0.5x", "0.5.", "high", "1e-999"}) {
    EXPECT_TRUE(std::isnan(read_probability(text))) << text;
  }
}

TEST(Cell, ProbabilitiesAreRoundedCorrectly) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const std::string text = fmt::format("0.{:020}", random()).substr(0, 3 + i % 20);
    ASSERT_EQ(read_probability(text), std::strtod(text.c_str(), nullptr)) << text;
  }
}

}  // namespace
}  // namespace oddslog
