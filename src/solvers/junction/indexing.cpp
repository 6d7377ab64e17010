#include "solvers/junction/indexing.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstring>

#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

// Rows are written a whole vector at a time, and may run over into the next.
constexpr std::size_t kVector = 8;
constexpr std::size_t kRow = 24;
static_assert(kRow >= 2 * (kMostLevels - 1) + 3 && kRow % kVector == 0);

// A table sees only the blocks of the bag that hold one of its levels: the set `seen`. This gives,
// for each of the bag's places among `blocks` blocks, the place that it is for the table.
class PlaceMap {
 public:
  PlaceMap() : rows_(std::size_t{1} << kMostLevels) {
    for (std::uint32_t key = 1; key < rows_.size(); ++key) {
      const std::uint32_t blocks = std::bit_width(key) - 1;
      const std::uint32_t first_gap = std::popcount(key) + 1;
      auto& row = rows_[key];
      row[blocks + 1] = first_gap - 1;
      for (std::uint32_t block = 0, below = 0; block <= blocks; ++block) {
        row[blocks + 2 + block] = first_gap + below;
        if (block == blocks) break;
        row[1 + block] = (key >> block & 1) != 0 ? ++below : first_gap + below;
      }
    }
  }
  [[nodiscard]] const std::uint32_t* row(std::uint32_t blocks, std::uint32_t seen) const {
    return rows_[1U << blocks | seen].data();
  }

 private:
  std::vector<std::array<std::uint32_t, kRow>> rows_;
};

const PlaceMap& places() {
  static const PlaceMap kPlaces;
  return kPlaces;
}

// The coordinates before those that a row covers: one level, or some discrete coordinates.
std::size_t outer_coordinates(const Indexing& indexing) {
  std::size_t outer = indexing.coordinates.size();
  if (outer > 0 && indexing.coordinates.back().size == 0) return outer - 1;
  for (std::size_t row = 1; outer > 0 && indexing.coordinates[outer - 1].size != 0; --outer) {
    if (row > 1 && row * indexing.coordinates[outer - 1].size > Chunk::kUsualSize / 4) break;
    row *= indexing.coordinates[outer - 1].size;
  }
  return outer;
}

struct Cut {
  std::size_t depth = 0;
  double ranges = 1;  // Roughly, how many of the table's the coordinates above it tell apart.
};

Cut find_cut(const Indexing& indexing, std::size_t table) {
  Cut cut;
  const std::size_t outer = outer_coordinates(indexing);
  for (std::size_t depth = 0; depth < outer && cut.ranges < 256; ++depth) {
    const Coordinate& coordinate = indexing.coordinates[depth];
    if (coordinate.stride[table] != 0)
      cut = {depth + 1, cut.ranges * (coordinate.size == 0 ? 4 : coordinate.size)};
  }
  return cut;
}

// Enumerates the states of a bag depth first, a coordinate at a time, and keeps the position of the
// state in each table. A discrete value adds a stride. A level adds the number of the table's
// states that put it in an earlier place, which `kCompletions` gives. The innermost coordinates are
// written as whole rows.
class Walker {
 public:
  Walker(const Indexing& indexing, const Slice& slice, FunctionRef<void(Chunk&)> visit)
      : indexing_(indexing),
        slice_(slice),
        visit_(visit),
        places_(indexing.may_cancel ? &places() : nullptr),
        outer_(outer_coordinates(indexing)),
        cut_(slice.count > 1 ? find_cut(indexing, slice.table).depth : SIZE_MAX),
        ends_in_level_(!indexing.coordinates.empty() && indexing.coordinates.back().size == 0) {
    if (!ends_in_level_) make_discrete_row();
    chunk_.capacity =
        static_cast<std::size_t>(std::min<double>(indexing.states, Chunk::kUsualSize)) +
        std::max(kRow, row_size_ + kVector);
    chunk_.indexes.resize(chunk_.capacity * indexing.tables);
    if (indexing.alternates) chunk_.signs.resize(chunk_.capacity);
  }

  void run() {
    descend(0, {});
    if (chunk_.size > 0) visit_(chunk_);
  }

 private:
  struct Cursor {
    std::array<std::uint32_t, kMostTables> offset{};
    std::array<std::uint32_t, kMostTables> seen{};
    std::uint32_t blocks = 0;
  };

  void make_discrete_row() {
    for (std::size_t depth = outer_; depth < indexing_.coordinates.size(); ++depth) {
      row_size_ *= indexing_.coordinates[depth].size;
    }
    rows_.resize(indexing_.tables * row_size_ + kVector);
    for (std::size_t table = 0; table < indexing_.tables; ++table) {
      std::uint32_t* row = &rows_[table * row_size_];
      std::size_t filled = 1;
      for (std::size_t depth = indexing_.coordinates.size(); depth-- > outer_;) {
        const Coordinate& coordinate = indexing_.coordinates[depth];
        for (std::size_t i = filled; i < filled * coordinate.size; ++i) {
          row[i] = row[i - filled] + coordinate.stride[table];
        }
        filled *= coordinate.size;
      }
    }
  }

  // As deep as the bag has variables.
  void descend(std::size_t depth, const Cursor& cursor) {
    if (depth == cut_ &&
        (mix_hash(0, cursor.offset[slice_.table]) >> 40) % slice_.count != slice_.index) {
      return;
    }
    if (depth == outer_ && !ends_in_level_) return emit_discrete(cursor);
    const Coordinate& coordinate = indexing_.coordinates[depth];
    if (coordinate.size != 0) return descend_discrete(depth, cursor);
    if (coordinate.opens_axis != 0) return place_level(depth, {cursor.offset});
    place_level(depth, cursor);
  }

  void place_level(std::size_t depth, const Cursor& cursor) {
    if (depth == outer_) return emit_level(cursor);
    descend_level(depth, cursor);
  }

  void descend_discrete(std::size_t depth, Cursor cursor) {
    const Coordinate& coordinate = indexing_.coordinates[depth];
    for (std::uint32_t value = 0; value < coordinate.size; ++value) {
      descend(depth + 1, cursor);
      for (std::size_t table = 0; table < kMostTables; ++table) {
        cursor.offset[table] += coordinate.stride[table];
      }
    }
  }

  void descend_level(std::size_t depth, const Cursor& cursor) {
    const Coordinate& coordinate = indexing_.coordinates[depth];
    const std::uint32_t blocks = cursor.blocks;
    assert(blocks < kMostLevels && "planning refuses a bag with more levels");
    std::array<Cursor, kRow> next;
    for (std::size_t table = 0; table < indexing_.tables; ++table) {
      const std::uint32_t seen = cursor.seen[table];
      const std::uint32_t has = coordinate.stride[table] != 0 ? 1 : 0;
      const std::uint32_t* row = places_->row(blocks, seen);
      const std::uint32_t first_gap = row[blocks + 2];
      const auto& ways = kCompletions[coordinate.later[table]];
      const std::uint32_t per_block = ways[first_gap - 2] * coordinate.stride[table];
      const std::uint32_t per_gap = ways[first_gap - 1] * coordinate.stride[table];
      for (std::uint32_t place = 0; place < 2 * blocks + 3; ++place) {
        const std::uint32_t before = std::min(row[place], first_gap);
        next[place].offset[table] =
            cursor.offset[table] + before * per_block + (row[place] - before) * per_gap;
      }
      next[0].seen[table] = next[blocks + 1].seen[table] = seen;
      for (std::uint32_t block = 0; block < blocks; ++block) {
        next[1 + block].seen[table] = seen | has << block;
      }
      for (std::uint32_t gap = 0; gap <= blocks; ++gap) {
        const std::uint32_t below = seen & ((1U << gap) - 1);
        next[blocks + 2 + gap].seen[table] = (seen - below) << 1 | has << gap | below;
      }
    }
    for (std::uint32_t place = 0; place < 2 * blocks + 3; ++place) {
      next[place].blocks = place < blocks + 2 ? blocks : blocks + 1;
      descend(depth + 1, next[place]);
    }
  }

  static void write_row(std::uint32_t* __restrict out, const std::uint32_t* __restrict row,
                        std::size_t size, std::uint32_t offset, std::uint32_t stride) {
    for (std::size_t at = 0; at < size; at += kVector) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kVector; ++i) out[at + i] = offset + row[at + i] * stride;
    }
  }

  void emit_discrete(const Cursor& cursor) {
    std::uint32_t* out = &chunk_.indexes[chunk_.size];
    for (std::size_t table = 0; table < indexing_.tables; ++table, out += chunk_.capacity) {
      write_row(out, &rows_[table * row_size_], row_size_, cursor.offset[table], 1);
    }
    for (std::size_t i = 0; indexing_.alternates && i < row_size_; ++i) {
      chunk_.signs[chunk_.size + i] = i % 2 == 0 ? 1 : -1;
    }
    advance(row_size_);
  }

  void emit_level(const Cursor& cursor) {
    const std::uint32_t blocks = cursor.blocks;
    const std::size_t size = 2 * blocks + 3;
    const auto& strides = indexing_.coordinates.back().stride;
    std::uint32_t* out = &chunk_.indexes[chunk_.size];
    for (std::size_t table = 0; table < indexing_.tables; ++table, out += chunk_.capacity) {
      const std::uint32_t* row = places_->row(blocks, cursor.seen[table]);
      // The usual cases, with constants, compile to a few vector additions.
      if (size > 2 * kVector || strides[table] > 1) {
        write_row(out, row, size, cursor.offset[table], strides[table]);
      } else if (strides[table] == 1) {
        write_row(out, row, 2 * kVector, cursor.offset[table], 1);
      } else {
        write_row(out, row, 2 * kVector, cursor.offset[table], 0);
      }
    }
    if (indexing_.alternates) {
      std::int8_t* signs = &chunk_.signs[chunk_.size];
      std::memset(signs, 1, kRow / 2);
      std::memset(signs + blocks + 2, -1, kRow / 2);
    }
    advance(size);
  }

  void advance(std::size_t size) {
    chunk_.size += size;
    assert(chunk_.size <= chunk_.capacity && "a chunk has room for one row beyond its usual size");
    if (chunk_.size > Chunk::kUsualSize) {
      visit_(chunk_);
      chunk_.size = 0;
    }
  }

  const Indexing& indexing_;
  Slice slice_;
  FunctionRef<void(Chunk&)> visit_;
  const PlaceMap* places_;
  std::size_t outer_;
  std::size_t cut_;
  bool ends_in_level_;
  std::size_t row_size_ = 1;
  std::vector<std::uint32_t>
      rows_;  // For each table, the offsets of the inner discrete coordinates.
  Chunk chunk_;
};

}  // namespace

bool can_slice(const Indexing& indexing, std::size_t table) {
  return find_cut(indexing, table).ranges >= 16;
}

void walk(const Indexing& indexing, const Slice& slice, FunctionRef<void(Chunk&)> visit) {
  Walker(indexing, slice, visit).run();
}

}  // namespace oddslog::junction
