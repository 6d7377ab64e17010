#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>
#include <set>
#include <thread>

#include "store/file/changes.h"
#include "store/file/check.h"
#include "support/thrown.h"

namespace oddslog::test {
namespace {

using odb::Snapshot;
using odb::Transaction;
using Change = DatabaseTest;

TEST_F(Change, KeepsWhatAListOfFactsWould) {
  for (unsigned step = 0; step < 60; ++step) {
    change(step, step % 20 == 1 ? 600 : 30, step % 3 == 2);
    if (step % 25 == 24) odb::compact(path, context);
    ASSERT_EQ(read_facts(path), facts) << "step " << step;
    odb::check(path, context);
  }
}

TEST_F(Change, SmallOnesLeaveFewSegmentsAndTheLargeOneAlone) {
  change(0, 20'000);
  const std::uint64_t large = std::filesystem::file_size(path);
  const std::uint64_t first = Snapshot::open(path)->segments()[0].link.offset;
  for (unsigned step = 1; step <= 50; ++step) change(step, 3);
  const auto snapshot = Snapshot::open(path);
  EXPECT_EQ(snapshot->segments()[0].link.offset, first);
  EXPECT_LE(snapshot->segments().size(), 4);
  EXPECT_LT(std::filesystem::file_size(path) - large, 50 * 8 * odb::kBlock);
}

TEST_F(Change, AReaderKeepsItsVersion) {
  change(1, 50);
  const Facts old = facts;
  const auto snapshot = Snapshot::open(path);
  change(1, 50, true);
  change(2, 50);
  odb::compact(path, context);
  EXPECT_EQ(read_facts(snapshot), old);
  EXPECT_EQ(read_facts(path), facts);
}

TEST_F(Change, ReadersSeeOnlyWholeVersionsWhileAWriterWorks) {
  change(0, 5);
  std::set<Facts> versions = {facts};
  std::atomic<bool> is_done = false;
  std::thread writer([&] {
    for (unsigned step = 1; step < 30; ++step) {
      change(step, 5, step % 4 == 0);
      versions.insert(facts);
      if (step % 10 == 0) odb::compact(path, Context({.threads = 1}));
    }
    is_done = true;
  });
  std::set<Facts> seen;
  while (!is_done) seen.insert(read_facts(path));
  writer.join();
  for (const Facts& version : seen) EXPECT_TRUE(versions.contains(version));
}

TEST_F(Change, WritersTakeTurnsFromTheCreationOn) {
  const auto write = [&] {
    const Context own({.threads = 1});
    for (unsigned step = 0; step < 8; ++step) {
      RandomChange(7, 5, false).apply(path, own);
      if (step % 3 == 0) odb::compact(path, own);
    }
  };
  std::thread other(write);
  write();
  other.join();
  for (unsigned step = 0; step < 16; ++step) facts = RandomChange(7, 5, false).after(facts);
  EXPECT_EQ(read_facts(path), facts);
}

TEST_F(Change, AWaitingWriterHeedsItsTimeout) {
  change(1, 5);
  const Transaction first(path, Transaction::Mode::kChange, context);
  const auto error = thrown_by([&] { odb::compact(path, Context({.timeout = 0.02})); });
  ASSERT_TRUE(error);
  EXPECT_EQ(error->kind(), ErrorKind::kLimit);
}

TEST_F(Change, RowsInMemoryFollowTheStoredOnes) {
  // Both columns have hubs, so a key of both has many rows to skip.
  const auto cells_of = [](unsigned i) {
    return std::array{small_integer(i % 31), small_integer(i % 37)};
  };
  const auto append = [&](FactTable& table, unsigned begin, unsigned end) {
    for (unsigned i = begin; i < end; ++i) table.append(1, cells_of(i), {}, "", 0);
  };
  {
    Database source;
    append(source.table({source.terms().atom("p"), 2}), 0, 3000);
    Transaction transaction(path, Transaction::Mode::kReplace, context);
    transaction.add(source.terms(), source.tables()[0]);
    transaction.commit();
  }
  Database database;
  odb::attach(Snapshot::open(path), database);
  FactTable& table = *database.find({database.terms().atom("p"), 2});
  append(table, 3000, 5000);
  for (unsigned key = 0; key < 31 * 37; ++key) {
    std::vector<Row> expected;
    for (Row row = key; row < 5000; row += 31 * 37) expected.push_back(row);
    ASSERT_EQ(table.rows_with(cells_of(key).data()), expected);
  }
  FactTable rest = table.without(table.rows_with(cells_of(0).data()));
  EXPECT_EQ(rest.size(), 4995);
  EXPECT_EQ(rest.rows_with(cells_of(0).data()), std::vector<Row>());
  EXPECT_EQ(rest.rows_with(cells_of(1).data()), (std::vector<Row>{0, 1146, 2292, 3438, 4584}));
}

}  // namespace
}  // namespace oddslog::test
