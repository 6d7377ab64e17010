#include "solvers/junction/indexing.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

#include "base/hash_map.h"
#include "solvers/junction/weak_orders.h"

namespace oddslog::junction {
namespace {

constexpr std::size_t kMostPlaces = 2 * (kMostLevels - 1) + 3;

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
  std::vector<std::array<std::uint32_t, kMostPlaces>> rows_;
};

const PlaceMap& places() {
  static const PlaceMap kPlaces;
  return kPlaces;
}

// Where a state, or the first of some states, is in each table. Within an axis of levels, also how
// many blocks its earlier levels make, and which of them each table sees.
struct Cursor {
  Offsets offset{};
  std::array<std::uint32_t, kMostTables> seen{};
  std::uint32_t blocks = 0;
};

// Calls `next` with the cursor for each place of a level. That adds to a table's offset the number
// of its states that put the level in an earlier place, which `kCompletions` gives.
template <typename Next>
void for_each_place(const Indexing& indexing, std::size_t depth, const Cursor& cursor, Next next) {
  const Coordinate& coordinate = indexing.coordinates[depth];
  const std::uint32_t blocks = cursor.blocks;
  assert(blocks < kMostLevels && "planning refuses a bag with more levels");
  std::array<Cursor, kMostPlaces> placed;
  for (std::size_t table = 0; table < indexing.tables; ++table) {
    const std::uint32_t seen = cursor.seen[table];
    const std::uint32_t has = coordinate.stride[table] != 0 ? 1 : 0;
    const std::uint32_t* row = places().row(blocks, seen);
    const std::uint32_t first_gap = row[blocks + 2];
    const auto& ways = kCompletions[coordinate.later[table]];
    const std::uint32_t per_block = ways[first_gap - 2] * coordinate.stride[table];
    const std::uint32_t per_gap = ways[first_gap - 1] * coordinate.stride[table];
    for (std::uint32_t place = 0; place < 2 * blocks + 3; ++place) {
      const std::uint32_t before = std::min(row[place], first_gap);
      placed[place].offset[table] =
          cursor.offset[table] + before * per_block + (row[place] - before) * per_gap;
    }
    placed[0].seen[table] = placed[blocks + 1].seen[table] = seen;
    for (std::uint32_t block = 0; block < blocks; ++block) {
      placed[1 + block].seen[table] = seen | has << block;
    }
    for (std::uint32_t gap = 0; gap <= blocks; ++gap) {
      const std::uint32_t below = seen & ((1U << gap) - 1);
      placed[blocks + 2 + gap].seen[table] = (seen - below) << 1 | has << gap | below;
    }
  }
  const bool ends_axis = depth + 1 == indexing.coordinates.size() ||
                         indexing.coordinates[depth + 1].size != 0 ||
                         indexing.coordinates[depth + 1].opens_axis != 0;
  for (std::uint32_t place = 0; place < 2 * blocks + 3; ++place) {
    placed[place].blocks = place < blocks + 2 ? blocks : blocks + 1;
    next(ends_axis ? Cursor{placed[place].offset} : placed[place]);
  }
}

// Lists the states of the coordinates from some depth on.
class StateLister {
 public:
  StateLister(const Indexing& indexing, std::size_t most_states) : indexing_(indexing) {
    chunk.capacity = most_states;
    chunk.indexes.resize(most_states * indexing.tables);
    if (indexing.alternates) chunk.signs.resize(most_states);
  }

  // Appends them. As deep as the bag has variables.
  void list(std::size_t depth, const Cursor& cursor) {
    if (depth == indexing_.coordinates.size()) return add_state(cursor);
    if (indexing_.coordinates[depth].size != 0) return list_values(depth, cursor);
    if (depth + 1 == indexing_.coordinates.size()) return list_last_places(cursor);
    for_each_place(indexing_, depth, cursor, [&](const Cursor& next) { list(depth + 1, next); });
  }

  // Gives them away, in no more memory than they need.
  Chunk take() {
    Chunk exact{chunk.size, chunk.size};
    exact.indexes.reserve(chunk.size * indexing_.tables);
    for (std::size_t table = 0; table < indexing_.tables; ++table) {
      exact.indexes.insert(exact.indexes.end(), entries(table), entries(table) + chunk.size);
    }
    if (indexing_.alternates)
      exact.signs.assign(chunk.signs.data(), chunk.signs.data() + chunk.size);
    chunk.size = 0;
    return exact;
  }

  Chunk chunk;

 private:
  std::uint32_t* entries(std::size_t table) { return &chunk.indexes[table * chunk.capacity]; }

  // Returns the position of the first.
  std::size_t extend(std::size_t states) {
    chunk.size += states;
    assert(chunk.size <= chunk.capacity && "the bound on the states holds");
    return chunk.size - states;
  }

  void add_state(const Cursor& cursor) {
    const std::size_t at = extend(1);
    for (std::size_t i = 0; i < indexing_.tables; ++i) entries(i)[at] = cursor.offset[i];
    if (indexing_.alternates) chunk.signs[at] = 1;
  }

  // Each value repeats the states of the one before, a stride further on.
  void list_values(std::size_t depth, const Cursor& cursor) {
    const Coordinate& coordinate = indexing_.coordinates[depth];
    const std::size_t first = chunk.size;
    list(depth + 1, cursor);
    const std::size_t period = chunk.size - first;
    extend(period * (coordinate.size - 1));
    for (std::size_t table = 0; table < indexing_.tables; ++table) {
      const std::uint32_t stride = coordinate.stride[table];
      std::uint32_t* out = entries(table);
      for (auto i = first + period; i < chunk.size; ++i) out[i] = out[i - period] + stride;
    }
    const bool is_signed = depth + 1 == indexing_.coordinates.size();
    for (auto i = first + period; indexing_.alternates && i < chunk.size; ++i) {
      chunk.signs[i] = is_signed ? std::int8_t{-1} : chunk.signs[i - period];
    }
  }

  // With no level to follow, a place is a stride. The gaps come last, and subtract.
  void list_last_places(const Cursor& cursor) {
    const std::size_t count = 2 * cursor.blocks + 3;
    const std::size_t first = extend(count);
    for (std::size_t table = 0; table < indexing_.tables; ++table) {
      const std::uint32_t* row = places().row(cursor.blocks, cursor.seen[table]);
      const std::uint32_t offset = cursor.offset[table];
      const std::uint32_t stride = indexing_.coordinates.back().stride[table];
      std::uint32_t* out = entries(table) + first;
      for (std::size_t i = 0; i < count; ++i) out[i] = offset + row[i] * stride;
    }
    for (std::size_t i = 0; indexing_.alternates && i < count; ++i) {
      chunk.signs[first + i] = i < cursor.blocks + 2 ? 1 : -1;
    }
  }

  const Indexing& indexing_;
};

// The last coordinates, whose states make one chunk.
struct Tail {
  std::size_t depth;
  std::size_t most_states = 1;
};

Tail find_tail(const Indexing& indexing) {
  constexpr std::size_t kFewStates = 16;  // They would not be worth a visit.
  Tail tail{indexing.coordinates.size()};
  for (; tail.depth > 0; --tail.depth) {
    std::size_t at = tail.depth - 1;
    std::size_t values = indexing.coordinates[at].size;
    if (values == 0) {
      for (values = 3; indexing.coordinates[at].opens_axis == 0; --at) values += 2;
    }
    if (tail.most_states >= kFewStates && tail.most_states * values > Chunk::kUsualSize) break;
    tail.most_states *= values;
  }
  return tail;
}

struct Cut {
  std::size_t depth = 0;
  double ranges = 1;  // Roughly, how many of the table's the coordinates above it tell apart.
};

Cut find_cut(const Indexing& indexing, std::size_t table) {
  Cut cut;
  const std::size_t outer = find_tail(indexing).depth;
  for (std::size_t depth = 0; depth < outer && cut.ranges < 256; ++depth) {
    const Coordinate& coordinate = indexing.coordinates[depth];
    if (coordinate.stride[table] == 0) continue;
    cut = {depth + 1, cut.ranges * (coordinate.size == 0 ? 4 : coordinate.size)};
  }
  return cut;
}

// Enumerates the states of a bag depth first, down to the tail. Counted from the cursor's offsets,
// the states of the tail depend only on its blocks and on which of them the tables see. Those
// patterns are few, so each is listed once and then only looked up.
class Walker {
 public:
  Walker(const Indexing& indexing, const Slice& slice,
         FunctionRef<void(const Chunk&, const Offsets&)> visit)
      : indexing_(indexing),
        slice_(slice),
        visit_(visit),
        tail_(find_tail(indexing)),
        cut_(slice.count > 1 ? find_cut(indexing, slice.table).depth : SIZE_MAX),
        lister_(indexing, tail_.most_states) {}

  // As deep as the bag has variables.
  void descend(std::size_t depth, Cursor cursor) {
    if (depth == cut_ &&
        (mix_hash(0, cursor.offset[slice_.table]) >> 40) % slice_.count != slice_.index) {
      return;
    }
    if (depth == tail_.depth) return visit_(pattern(cursor), cursor.offset);
    const Coordinate& coordinate = indexing_.coordinates[depth];
    if (coordinate.size == 0) {
      for_each_place(indexing_, depth, cursor,
                     [&](const Cursor& next) { descend(depth + 1, next); });
    }
    for (std::uint32_t value = 0; value < coordinate.size; ++value) {
      descend(depth + 1, cursor);
      for (std::size_t table = 0; table < kMostTables; ++table) {
        cursor.offset[table] += coordinate.stride[table];
      }
    }
  }

 private:
  static constexpr std::size_t kMostKeptStates = std::size_t{1} << 19;

  const Chunk& pattern(const Cursor& cursor) {
    std::uint64_t key = cursor.blocks;
    for (const std::uint32_t seen : cursor.seen) key = key << kMostLevels | seen;
    if (const auto known = patterns_.find(key); known != patterns_.end()) return known->second;
    if (kept_states_ > kMostKeptStates) {
      patterns_.clear();
      kept_states_ = 0;
    }
    lister_.list(tail_.depth, {{}, cursor.seen, cursor.blocks});
    kept_states_ += lister_.chunk.size;
    return patterns_.emplace(key, lister_.take()).first->second;
  }

  const Indexing& indexing_;
  Slice slice_;
  FunctionRef<void(const Chunk&, const Offsets&)> visit_;
  Tail tail_;
  std::size_t cut_;
  StateLister lister_;
  HashMap<std::uint64_t, Chunk> patterns_;
  std::size_t kept_states_ = 0;
};

}  // namespace

bool can_slice(const Indexing& indexing, std::size_t table) {
  return find_cut(indexing, table).ranges >= 16;
}

Chunk all_states(const Indexing& indexing) {
  StateLister lister(indexing, static_cast<std::size_t>(indexing.states));
  lister.list(0, {});
  return std::move(lister.chunk);
}

void walk(const Indexing& indexing, const Slice& slice,
          FunctionRef<void(const Chunk&, const Offsets&)> visit) {
  Walker(indexing, slice, visit).descend(0, {});
}

}  // namespace oddslog::junction
