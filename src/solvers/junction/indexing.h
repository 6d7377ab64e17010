#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/function_ref.h"

namespace oddslog::junction {

// A step has an output, which is table 0, and at most three inputs.
inline constexpr std::size_t kMostTables = 4;

// One variable of a bag, and where it is in each table. The levels of one cycle are neighbours,
// in the same order in the bag and in every table, and together make one axis of a table.
struct Coordinate {
  std::uint32_t size = 0;        // 0 for a level.
  std::uint32_t opens_axis = 0;  // Whether it is the first level of its cycle.
  std::array<std::uint32_t, kMostTables>
      stride{};  // Of the axis. 0 if the table lacks the coordinate.
  std::array<std::uint8_t, kMostTables> later{};  // The table's levels that follow in the axis.
};

// A position in each table.
using Offsets = std::array<std::uint32_t, kMostTables>;

// Consecutive states of a bag, as their entries in each table.
struct Chunk {
  static constexpr std::size_t kUsualSize = 1024;

  [[nodiscard]] const std::uint32_t* entries(std::size_t table) const {
    return indexes.data() + table * capacity;
  }

  std::size_t size = 0;
  std::size_t capacity = 0;
  std::vector<std::uint32_t> indexes;
  std::vector<std::int8_t> signs;  // Only if the indexing alternates.
};

// How the states of a bag index the tables of a step. Many steps may share one.
struct Indexing {
  std::vector<Coordinate> coordinates;
  std::size_t tables = 0;
  bool alternates = false;  // The last coordinate is summed out, and is a level or signed.
  bool may_cancel = false;  // Some coordinate is a level or signed.
  double states = 1;
  std::optional<Chunk> listed;  // With a sparse input: all the states, in place of coordinates.
};

// One of `count` parts of a walk. No two parts have the same entry of `table`, and each meets its
// entries in the order of the whole, so that sums do not depend on `count`.
struct Slice {
  std::size_t table = 0;
  std::size_t index = 0;
  std::size_t count = 1;
};

// Whether the entries of the table fall into enough separate ranges for slices to pay.
bool can_slice(const Indexing& indexing, std::size_t table);

// Of a bag with at most Chunk::kUsualSize of them.
Chunk all_states(const Indexing& indexing);

// Visits the states of the bag in order. The entries of each chunk count from the offsets.
void walk(const Indexing& indexing, const Slice& slice,
          FunctionRef<void(const Chunk&, const Offsets&)> visit);

}  // namespace oddslog::junction
