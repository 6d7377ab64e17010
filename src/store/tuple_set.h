#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "store/key_map.h"
#include "store/tuples.h"

namespace oddslog {

// Tuples without repeats, numbered in the order of their first insertion.
class TupleSet {
 public:
  explicit TupleSet(std::uint32_t arity) : tuples_(arity), rows_(all_columns(arity)) {}

  [[nodiscard]] const Tuples& tuples() const { return tuples_; }
  [[nodiscard]] Row size() const { return tuples_.size(); }

  [[nodiscard]] Row find(const Term* cells) const { return rows_.find(tuples_, cells); }
  void prefetch(const Term* cells) const { rows_.prefetch(cells); }
  Row insert(const Term* cells) {
    Row& row = rows_.place(tuples_, cells);
    if (row == kNoRow) {
      std::copy_n(cells, tuples_.arity(), tuples_.extend(1));
      row = tuples_.size() - 1;
    }
    return row;
  }
  // Frees what finds rows. Only `tuples` may be used afterwards.
  void freeze() { rows_ = KeyMap({}); }

 private:
  static Columns all_columns(std::uint32_t arity) {
    Columns columns(arity);
    std::iota(columns.begin(), columns.end(), 0);
    return columns;
  }

  Tuples tuples_;
  KeyMap rows_;
};

}  // namespace oddslog
