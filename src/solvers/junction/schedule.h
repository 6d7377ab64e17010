#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "solvers/junction/factor_graph.h"
#include "solvers/junction/indexing.h"

namespace oddslog::junction {

// Positions in the one array that holds all tables. Tables that are done with make room.
struct TablePlace {
  static constexpr std::size_t kNowhere = SIZE_MAX;

  std::size_t values = kNowhere;
  std::size_t adjoints = kNowhere;  // The derivatives of the total, if they are needed.
  std::uint32_t size = 0;
  bool needs_adjoints = false;
};

// Multiplies its inputs, and sums out the variable that its output lacks, if any.
struct BucketStep {
  std::uint32_t indexing;
  std::array<std::uint32_t, kMostTables> tables;
  std::size_t gross = TablePlace::kNowhere;  // If it alternates: the output without the signs.
};

// The chance of each value of a variable is a sum over a table that has it.
struct Marginal {
  std::uint32_t table;
  std::uint32_t stride;
  std::uint32_t size;
};

// All that solving does, in order. Each table is an input of one step; the last is the total.
struct BucketSchedule {
  Tape tape;
  Buffer<Slot> entries;  // Of the first tables, which are the factors.
  Buffer<TablePlace> tables;
  SparseTables sparse;
  Buffer<BucketStep> steps;
  std::vector<Indexing> indexings;
  std::vector<Marginal> marginals;
  std::vector<Event> queries;  // Their variables are positions in `marginals`.
  std::vector<std::uint32_t> values;
  std::size_t cells = 0;   // The size of the array.
  std::size_t listed = 0;  // The states of the steps that have a sparse input.
  bool alternates = false;
  unsigned width = 0;
};

// Bucket elimination (Dechter 1999) in the given order. Throws TooCostly if a table is too large to
// index, or more than `most_listed` states would have to be listed.
BucketSchedule make_schedule(FactorGraph graph, std::span<const Variable> order,
                             std::size_t most_listed, const Budget& budget);

// Decides which tables need adjoints, and places them all.
void place_tables(BucketSchedule& schedule);

// For doubles on one core.
double predict_seconds(const BucketSchedule& schedule);
// Of one state of a bag in one pass, about.
inline constexpr double kSecondsPerState = 2e-9;

}  // namespace oddslog::junction
