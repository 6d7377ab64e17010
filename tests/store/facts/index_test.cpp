#include "store/facts/index.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "store/facts/census.h"
#include "store/facts/tuple_set.h"

namespace oddslog {
namespace {

// Ids that rise, fall, scatter or jump, to take a key map through all its representations.
Term next_id(std::mt19937& random, unsigned style, std::uint32_t step) {
  switch (style) {
    case 0:
      return Term{step / 2};
    case 1:
      return Term{100'000 - step};
    case 2:
      return make_id<Term>(random() % 3000);
    case 3:
      return step % 1500 == 1499 ? small_integer(step) : Term{step};
    case 4:
      return Term{UINT32_MAX - step % 4000};
    default:
      return make_id<Term>(random() % (1U << 30));
  }
}

std::vector<Row> rows_with(const Index& index, const Tuples& tuples, Term key) {
  std::vector<Row> rows;
  for (Row row = index.first(tuples, &key); row != kNoRow; row = index.next(row))
    rows.push_back(row);
  return rows;
}

TEST(Index, FindsTheRowsOfEachKeyInOrderWhileRowsAreAdded) {
  for (unsigned style = 0; style < 6; ++style) {
    std::mt19937 random(style);
    Tuples tuples(2);
    Index index({1});
    std::map<Term, std::vector<Row>> expected;
    for (std::uint32_t step = 0; step < 6000; ++step) {
      Term* cells = tuples.extend(1);
      cells[0] = Term{7};
      cells[1] = next_id(random, style, step);
      expected[cells[1]].push_back(step);
      if (random() % 700 == 0) index.update(tuples, tuples.size());
    }
    index.update(tuples, tuples.size());
    for (const auto& [key, rows] : expected)
      ASSERT_EQ(rows_with(index, tuples, key), rows) << style;
    EXPECT_TRUE(rows_with(index, tuples, Term{2'000'000'000}).empty());
    Census census;
    EXPECT_EQ(census.of(tuples, 1).distinct, expected.size()) << style;
    EXPECT_FALSE(census.of(tuples, 1).has_many_repeats);
    EXPECT_TRUE(census.of(tuples, 0).has_many_repeats);
  }
}

TEST(TupleSet, NumbersTuplesInTheOrderOfTheirFirstInsertion) {
  for (unsigned arity = 0; arity < 4; ++arity) {
    for (unsigned style = 0; style < 6; ++style) {
      std::mt19937 random(style);
      TupleSet set(arity);
      std::map<std::vector<Term>, Row> expected;
      for (std::uint32_t step = 0; step < 6000; ++step) {
        std::vector<Term> tuple(arity);
        for (Term& cell : tuple) cell = next_id(random, style, step);
        const auto [entry, is_new] = expected.emplace(tuple, expected.size());
        ASSERT_EQ(set.find(tuple.data()), is_new ? kNoRow : entry->second);
        ASSERT_EQ(set.insert(tuple.data()), entry->second);
      }
      EXPECT_EQ(set.size(), expected.size());
    }
  }
}

// The first rows make one column the lead; it then keeps, or loses, its worth.
TEST(TupleSet, FindsEveryTupleWhateverItsLead) {
  constexpr std::uint32_t kSteps = 40'000;
  for (const std::uint32_t period : {5000U, 20'000U, kSteps}) {
    for (unsigned lead = 0; lead < 3; ++lead) {
      std::mt19937 random(period + lead);
      TupleSet set(3);
      std::map<std::vector<Term>, Row> expected;
      for (std::uint32_t step = 0; step < kSteps; ++step) {
        std::vector<Term> tuple(3);
        for (Term& cell : tuple) cell = make_id<Term>(random() % 3);
        tuple[lead] = Term{step % period};
        const auto entry = expected.emplace(tuple, expected.size()).first;
        ASSERT_EQ(set.insert(tuple.data()), entry->second);
      }
      for (const auto& [tuple, row] : expected) {
        ASSERT_EQ(set.find(tuple.data()), row);
        std::vector<Term> absent = tuple;
        absent[(lead + 1) % 3] = Term{3};
        ASSERT_EQ(set.find(absent.data()), kNoRow);
      }
    }
  }
}

}  // namespace
}  // namespace oddslog
