#include "load/memory_table.h"

#include <cmath>
#include <numeric>

#include "load/loader.h"

namespace oddslog {
namespace {

class MemoryTableTest : public ::testing::Test {
 protected:
  std::string append() {
    return append({{"name", PackedTexts{offsets, text}},
                   {"count", counts},
                   {"size", sizes},
                   {"p", probabilities}},
                  3);
  }

  std::string append(const std::vector<FactColumn>& columns,
                     std::optional<std::size_t> probability) {
    return error_of([&] {
      loader.catalog.add_rows(loader.database.terms().atom("e"), columns,
                              memory_table_roles(columns, probability, false), loader.context);
    });
  }

  Loader loader;
  std::string text = "12Ab";
  std::vector<std::int64_t> offsets = {0, 2, 4};
  std::vector<std::int64_t> counts = {-1, 1LL << 40};
  std::vector<double> sizes = {1.5, 2};
  std::vector<double> probabilities = {0.5, 1};
};

TEST_F(MemoryTableTest, KeepsTheColumnsTypes) {
  EXPECT_EQ(append(), "no error");
  EXPECT_EQ(loader.facts("e", 3), "0.5::e('12',-1,1.5) 1::e('Ab',1099511627776,2.0)");
}

TEST_F(MemoryTableTest, AddsNothingAfterAFault) {
  probabilities[1] = -1;
  EXPECT_TRUE(has(append(), "<e>:2: the probability \"-1\" is outside"));
  probabilities[1] = 1;
  sizes[1] = std::nan("");
  EXPECT_TRUE(has(append(), "<e>:2: a missing or infinite number in column \"size\""));
  text[3] = '\xFF';
  EXPECT_TRUE(has(append(), "not UTF-8"));
  offsets[2] = 5;
  EXPECT_TRUE(has(append(), "offsets"));
  counts.pop_back();
  EXPECT_TRUE(has(append(), "column \"count\" does not have 2 values"));
  EXPECT_EQ(loader.facts("e", 3), "no table");
}

TEST_F(MemoryTableTest, ReadsASliceOfTextAndMixedValues) {
  const std::vector<Value> mixed = {"7", std::int64_t{7}};
  EXPECT_EQ(append({{"name", PackedTexts{{1, 1, 3}, text}}, {"value", mixed}}, {}), "no error");
  EXPECT_EQ(loader.facts("e", 2), "e('','7') e('2A',7)");
  EXPECT_TRUE(has(append({{"value", mixed}}, 0), "<e>:1: the probability is text"));
}

TEST_F(MemoryTableTest, FindsTheProbabilityColumnAsInAFile) {
  const PackedTexts words{offsets, text};
  const auto column = [](const std::vector<FactColumn>& all) {
    return memory_table_roles(all, {}, true).probability;
  };
  EXPECT_EQ(column({{"p", sizes}, {"x", counts}}), 0);
  EXPECT_EQ(column({{"p", counts}, {"Confidence", sizes}, {"x", counts}}), 1);
  EXPECT_EQ(column({{"s", words}, {"p", words}, {"weight", sizes}}), 2);
}

TEST_F(MemoryTableTest, IsAuditedAsAFileIs) {
  append({{"id", std::vector<double>{1, 1}}, {"p", std::vector<double>{0.5, 0.25}}}, 1);
  EXPECT_TRUE(has(loader.warnings, "holds only whole numbers with a point"));
  EXPECT_TRUE(has(loader.warnings, "<e>:2: this row repeats the fact \"e(1.0)\" of <e>:1"));
  append({{"name", std::vector<Value>{"Lyon", "lyon"}}, {"confidence", probabilities}}, {});
  EXPECT_TRUE(has(loader.warnings, "\"Lyon\" and \"lyon\" are different atoms"));
  EXPECT_TRUE(has(loader.warnings, "the facts are certain, and column 2"));
}

TEST_F(MemoryTableTest, KeepsTheOrderOfManyRows) {
  counts.resize(50'000);
  std::iota(counts.begin(), counts.end(), 0);
  const Signature predicate = loader.signature("e", 1);
  ASSERT_EQ(append({{"n", counts}}, {}), "no error");
  const FactTable& table = *loader.database.find(predicate);
  ASSERT_EQ(table.size(), counts.size());
  EXPECT_TRUE(table.is_certain());
  for (Row row = 0; row < table.size(); ++row)
    ASSERT_EQ(table.tuples()[row][0], small_integer(row));
}

}  // namespace
}  // namespace oddslog
