#include "solvers/junction/shape.h"

#include <algorithm>
#include <bit>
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
class Places {
 public:
  Places() : rows_(std::size_t{1} << kMostLevels) {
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

const Places& places() {
  static const Places kPlaces;
  return kPlaces;
}

// The digits before those that a row covers: one level, or some discrete digits.
std::size_t outer_digits(const Shape& shape) {
  std::size_t outer = shape.digits.size();
  if (outer > 0 && shape.digits.back().size == 0) return outer - 1;
  for (std::size_t row = 1; outer > 0 && shape.digits[outer - 1].size != 0; --outer) {
    if (row > 1 && row * shape.digits[outer - 1].size > Chunk::kUsualSize / 4) break;
    row *= shape.digits[outer - 1].size;
  }
  return outer;
}

struct Cut {
  std::size_t depth = 0;
  double ranges = 1;  // Roughly, how many of the table's the digits above it tell apart.
};

Cut find_cut(const Shape& shape, std::size_t table) {
  Cut cut;
  const std::size_t outer = outer_digits(shape);
  for (std::size_t depth = 0; depth < outer && cut.ranges < 256; ++depth) {
    const Digit& digit = shape.digits[depth];
    if (digit.stride[table] != 0)
      cut = {depth + 1, cut.ranges * (digit.size == 0 ? 4 : digit.size)};
  }
  return cut;
}

class Walker {
 public:
  Walker(const Shape& shape, const Slice& slice, FunctionRef<void(Chunk&)> visit)
      : shape_(shape),
        slice_(slice),
        visit_(visit),
        places_(shape.may_cancel ? &places() : nullptr),
        outer_(outer_digits(shape)),
        cut_(slice.count > 1 ? find_cut(shape, slice.table).depth : SIZE_MAX),
        ends_in_level_(!shape.digits.empty() && shape.digits.back().size == 0) {
    if (!ends_in_level_) make_discrete_row();
    chunk_.capacity = static_cast<std::size_t>(std::min<double>(shape.states, Chunk::kUsualSize)) +
                      std::max(kRow, row_size_ + kVector);
    chunk_.indexes.resize(chunk_.capacity * shape.tables);
    if (shape.alternates) chunk_.signs.resize(chunk_.capacity);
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
    for (std::size_t depth = outer_; depth < shape_.digits.size(); ++depth) {
      row_size_ *= shape_.digits[depth].size;
    }
    rows_.resize(shape_.tables * row_size_ + kVector);
    for (std::size_t table = 0; table < shape_.tables; ++table) {
      std::uint32_t* row = &rows_[table * row_size_];
      std::size_t filled = 1;
      for (std::size_t depth = shape_.digits.size(); depth-- > outer_;) {
        const Digit& digit = shape_.digits[depth];
        for (std::size_t i = filled; i < filled * digit.size; ++i) {
          row[i] = row[i - filled] + digit.stride[table];
        }
        filled *= digit.size;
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
    const Digit& digit = shape_.digits[depth];
    if (digit.size != 0) return descend_discrete(depth, cursor);
    if (digit.opens_axis != 0) return place_level(depth, {cursor.offset});
    place_level(depth, cursor);
  }

  void place_level(std::size_t depth, const Cursor& cursor) {
    if (depth == outer_) return emit_level(cursor);
    descend_level(depth, cursor);
  }

  void descend_discrete(std::size_t depth, Cursor cursor) {
    const Digit& digit = shape_.digits[depth];
    for (std::uint32_t value = 0; value < digit.size; ++value) {
      descend(depth + 1, cursor);
      for (std::size_t table = 0; table < kMostTables; ++table) {
        cursor.offset[table] += digit.stride[table];
      }
    }
  }

  void descend_level(std::size_t depth, const Cursor& cursor) {
    const Digit& digit = shape_.digits[depth];
    const std::uint32_t blocks = cursor.blocks;
    std::array<Cursor, kRow> next;
    for (std::size_t table = 0; table < shape_.tables; ++table) {
      const std::uint32_t seen = cursor.seen[table];
      const std::uint32_t has = digit.stride[table] != 0 ? 1 : 0;
      const std::uint32_t* row = places_->row(blocks, seen);
      const std::uint32_t first_gap = row[blocks + 2];
      const auto& ways = kCompletions[digit.later[table]];
      const std::uint32_t per_block = ways[first_gap - 2] * digit.stride[table];
      const std::uint32_t per_gap = ways[first_gap - 1] * digit.stride[table];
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
    for (std::size_t table = 0; table < shape_.tables; ++table, out += chunk_.capacity) {
      write_row(out, &rows_[table * row_size_], row_size_, cursor.offset[table], 1);
    }
    for (std::size_t i = 0; shape_.alternates && i < row_size_; ++i) {
      chunk_.signs[chunk_.size + i] = i % 2 == 0 ? 1 : -1;
    }
    advance(row_size_);
  }

  void emit_level(const Cursor& cursor) {
    const std::uint32_t blocks = cursor.blocks;
    const std::size_t size = 2 * blocks + 3;
    const auto& strides = shape_.digits.back().stride;
    std::uint32_t* out = &chunk_.indexes[chunk_.size];
    for (std::size_t table = 0; table < shape_.tables; ++table, out += chunk_.capacity) {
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
    if (shape_.alternates) {
      std::int8_t* signs = &chunk_.signs[chunk_.size];
      std::memset(signs, 1, kRow / 2);
      std::memset(signs + blocks + 2, -1, kRow / 2);
    }
    advance(size);
  }

  void advance(std::size_t size) {
    chunk_.size += size;
    if (chunk_.size > Chunk::kUsualSize) {
      visit_(chunk_);
      chunk_.size = 0;
    }
  }

  const Shape& shape_;
  Slice slice_;
  FunctionRef<void(Chunk&)> visit_;
  const Places* places_;
  std::size_t outer_;
  std::size_t cut_;
  bool ends_in_level_;
  std::size_t row_size_ = 1;
  std::vector<std::uint32_t> rows_;  // For each table, the offsets of the inner discrete digits.
  Chunk chunk_;
};

}  // namespace

bool can_slice(const Shape& shape, std::size_t table) {
  return find_cut(shape, table).ranges >= 16;
}

void walk(const Shape& shape, const Slice& slice, FunctionRef<void(Chunk&)> visit) {
  Walker(shape, slice, visit).run();
}

}  // namespace oddslog::junction
