#include "load/memory_table.h"

#include <cmath>
#include <numeric>

#include "load/loader.h"

namespace oddslog {
namespace {

class MemoryTableTest : public ::testing::Test {
 protected:
  std::string append() {
    const MemoryTable table{"frame",
                            2,
                            {{"name", TextValues<std::int64_t>{offsets, text}},
                             {"count", std::span<const std::int64_t>(counts)},
                             {"size", std::span<const double>(sizes)}},
                            probabilities};
    return error_of([&] {
      append_memory_table(loader.database.terms().atom("e"), table, loader.database,
                          loader.context);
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
  EXPECT_TRUE(has(append(), "frame:2: the probability \"-1\" is outside"));
  probabilities[1] = 1;
  sizes[1] = std::nan("");
  EXPECT_TRUE(has(append(), "frame:2: column \"size\" has a missing"));
  text[3] = '\xFF';
  EXPECT_TRUE(has(append(), "not UTF-8"));
  offsets[2] = 5;
  EXPECT_TRUE(has(append(), "offsets"));
  counts.pop_back();
  EXPECT_TRUE(has(append(), "column \"count\" does not have 2 values"));
  EXPECT_EQ(loader.facts("e", 3), "no table");
}

TEST_F(MemoryTableTest, ReadsASliceWithNarrowOffsets) {
  const std::vector<std::int32_t> slice = {1, 1, 3};
  append_memory_table(loader.database.terms().atom("e"),
                      {"frame", 2, {{"name", TextValues<std::int32_t>{slice, text}}}},
                      loader.database, loader.context);
  EXPECT_EQ(loader.facts("e", 1), "e('') e('2A')");
}

TEST_F(MemoryTableTest, KeepsTheOrderOfManyRows) {
  counts.resize(50'000);
  std::iota(counts.begin(), counts.end(), 0);
  const Signature predicate = loader.signature("n", 1);
  append_memory_table(predicate.name,
                      {"frame", counts.size(), {{"n", std::span<const std::int64_t>(counts)}}},
                      loader.database, loader.context);
  const FactTable& table = *loader.database.find(predicate);
  ASSERT_EQ(table.size(), counts.size());
  EXPECT_TRUE(table.is_certain());
  for (Row row = 0; row < table.size(); ++row)
    ASSERT_EQ(table.tuples()[row][0], small_integer(row));
}

}  // namespace
}  // namespace oddslog
