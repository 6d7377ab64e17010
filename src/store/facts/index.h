#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <vector>

#include "base/buffer.h"
#include "store/facts/key_map.h"
#include "store/facts/tuples.h"

namespace oddslog {

// Finds the rows that have given values in some columns, in ascending order.
class Index {
 public:
  explicit Index(Columns columns);
  Index(Index&&) noexcept;
  Index& operator=(Index&&) noexcept;
  ~Index();

  [[nodiscard]] const Columns& columns() const { return last_.columns(); }

  [[nodiscard]] Row indexed_rows() const { return begin_ + static_cast<Row>(next_.size()); }

  // Takes in the rows below `end` that it lacks.
  void update(const Tuples& tuples, Row end);

  // kNoRow if no row has the key.
  [[nodiscard]] Row first(const Tuples& tuples, const Term* key) const {
    if (begin_ > 0) [[unlikely]]
      return first_stored(key);
    return first_in_memory(tuples, key);
  }
  // kNoRow after the last row of a key.
  [[nodiscard]] Row next(Row row) const {
    if (row < begin_) [[unlikely]]
      return next_stored(row);
    return link(row) > row ? link(row) : kNoRow;
  }

 private:
  class Stored;

  void add_rows(const Tuples& tuples, Row end);
  [[nodiscard]] Row link(Row row) const { return next_[row - begin_]; }
  [[nodiscard]] Row first_in_memory(const Tuples& tuples, const Term* key) const {
    const Row last = last_.find(tuples, key);
    return last == kNoRow ? kNoRow : link(last);
  }
  [[nodiscard]] Row first_stored(const Term* key) const;
  [[nodiscard]] Row next_stored(Row row) const;

  // The rows of a key form a ring, held by its last row: one link a row, and adding is O(1).
  KeyMap last_;
  Buffer<Row> next_;
  Row begin_ = 0;  // The rows before it are found by the indexes of their file.
  std::unique_ptr<Stored> stored_;
};

// The indexes of one Tuples, made when a plan first asks. Each stays at its address.
class Indexes {
 public:
  Indexes() = default;
  explicit Indexes(const Tuples& tuples) : are_stored_(tuples.stored_size() > 0) {}

  Index& on(const Columns& columns);
  // For a caller that could scan instead: whether the index exists, or has been missed a few times.
  bool is_worth_having(const Columns& columns);

 private:
  Index* find(const Columns& columns);

  std::list<Index> indexes_;
  unsigned scans_ = 0;
  bool are_stored_ = false;
};

}  // namespace oddslog
