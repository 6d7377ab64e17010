#pragma once

#include <algorithm>
#include <cstdint>

#include "store/facts/key_map.h"
#include "store/facts/tuples.h"

namespace oddslog {

// Tuples without repeats, numbered in the order of their first insertion.
//
// Hashing whole tuples costs a cache miss each. So while one column, the lead, tells most rows
// apart, the first row with each of its values is found by that value alone, which follows the
// order of the data. Only the other rows are hashed.
class TupleSet {
 public:
  explicit TupleSet(std::uint32_t arity);

  [[nodiscard]] const Tuples& tuples() const { return tuples_; }
  [[nodiscard]] Row size() const { return tuples_.size(); }

  [[nodiscard]] Row find(const Term* cells) const {
    if (lead_ != kNoLead) {
      const Row first = firsts_.find(tuples_, cells + lead_);
      if (first == kNoRow || has_cells(first, cells)) return first;
    }
    return others_.find(tuples_, cells);
  }
  void prefetch(const Term* cells) const {
    if (lead_ == kNoLead) others_.prefetch(cells);
  }
  Row insert(const Term* cells) {
    if (size() == next_review_) review_lead();
    if (lead_ != kNoLead) {
      Row& first = firsts_.place(tuples_, cells + lead_);
      if (first == kNoRow) first = append(cells);
      if (has_cells(first, cells)) return first;
    }
    Row& row = others_.place(tuples_, cells);
    if (row == kNoRow) row = append(cells);
    return row;
  }
  // Adds a row that cannot be found, and may repeat. For a bag, of which only `tuples` is read.
  Row append(const Term* cells) {
    std::copy_n(cells, tuples_.arity(), tuples_.extend(1));
    return size() - 1;
  }
  // Frees what finds rows. Only `tuples` may be used afterwards.
  void freeze() { firsts_ = others_ = KeyMap({}); }

 private:
  static constexpr std::uint32_t kNoLead = UINT32_MAX;

  [[nodiscard]] bool has_cells(Row row, const Term* cells) const {
    const Term* own = tuples_.cells(row);
    for (std::uint32_t i = 0; i < tuples_.arity(); ++i) {
      if (own[i] != cells[i]) return false;
    }
    return true;
  }
  void review_lead();
  void arrange(std::uint32_t lead);

  Tuples tuples_;
  std::uint32_t lead_ = kNoLead;
  Row next_review_;
  KeyMap firsts_{Columns()};
  KeyMap others_;
};

}  // namespace oddslog
