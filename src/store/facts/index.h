#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <vector>

#include "base/buffer.h"
#include "store/facts/key_map.h"
#include "store/facts/tuples.h"

namespace oddslog {

// Finds the rows that have given values in some columns, in ascending order.
class Index {
 public:
  explicit Index(Columns columns) : last_(std::move(columns)) {}

  [[nodiscard]] const Columns& columns() const { return last_.columns(); }

  [[nodiscard]] Row indexed_rows() const { return static_cast<Row>(next_.size()); }

  // Takes in the rows below `end` that it lacks.
  void update(const Tuples& tuples, Row end);

  // kNoRow if no row has the key.
  [[nodiscard]] Row first(const Tuples& tuples, const Term* key) const {
    const Row last = last_.find(tuples, key);
    return last == kNoRow ? kNoRow : next_[last];
  }
  // kNoRow after the last row of a key.
  [[nodiscard]] Row next(Row row) const { return next_[row] > row ? next_[row] : kNoRow; }

 private:
  // The rows of a key form a ring, held by its last row: one link a row, and adding is O(1).
  KeyMap last_;
  Buffer<Row> next_;
};

// The indexes of one Tuples, made when a plan first asks. Each stays at its address.
class Indexes {
 public:
  Index& on(const Columns& columns);
  // For a caller that could scan instead: whether the index exists, or has been missed a few times.
  bool is_worth_having(const Columns& columns);

 private:
  Index* find(const Columns& columns);

  std::list<Index> indexes_;
  unsigned scans_ = 0;
};

}  // namespace oddslog
