#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "base/buffer.h"
#include "base/limits.h"
#include "store/facts/stored_rows.h"
#include "store/term/term.h"

namespace oddslog {

// Rows of one width in a flat array, maybe after some that lie in a file. Rows are only added, and
// keep their numbers.
class Tuples {
 public:
  explicit Tuples(std::uint32_t arity) : arity_(arity) {}
  Tuples(std::uint32_t arity, std::shared_ptr<const StoredRows> stored)
      : arity_(arity),
        size_(stored->summary.rows),
        stored_size_(size_),
        stored_(std::move(stored)) {}

  [[nodiscard]] std::uint32_t arity() const { return arity_; }
  [[nodiscard]] Row size() const { return size_; }
  // Null if all rows are in memory.
  [[nodiscard]] const StoredRows* stored() const { return stored_.get(); }
  [[nodiscard]] Row stored_size() const { return stored_size_; }
  [[nodiscard]] const Term* cells(Row row) const {
    if (row < stored_size_) [[unlikely]]
      return stored_->cells(row);
    return cells_.data() + std::size_t{row - stored_size_} * arity_;
  }
  std::span<const Term> operator[](Row row) const { return {cells(row), arity_}; }

  // Calls `visit(row, cells)` for each row from `begin` on. Faster than a loop over `cells`.
  template <typename Visit>
  [[gnu::always_inline]] void for_each(Row begin, const Visit& visit) const {
    for (; begin < stored_size_; ++begin) visit(begin, stored_->cells(begin));
    const std::size_t arity = arity_;
    const Term* values = cells(begin);
    for (Row row = begin, end = size_; row < end; ++row, values += arity) visit(row, values);
  }

  // Adds `count` rows and returns their cells for the caller to fill. Refuses too many rows.
  Term* extend(std::size_t count) {
    if (size_ + count > limits::kRows) refuse_size();
    Term* added = cells_.extend(count * arity_);
    size_ += static_cast<Row>(count);
    return added;
  }
  // Takes back the rows from `size` on, which nothing has seen yet.
  void truncate(Row size) {
    cells_.truncate(std::size_t{size - stored_size_} * arity_);
    size_ = size;
  }

 private:
  [[noreturn]] static void refuse_size();

  Buffer<Term> cells_;
  std::uint32_t arity_;
  Row size_ = 0;
  Row stored_size_ = 0;
  std::shared_ptr<const StoredRows> stored_;
};

}  // namespace oddslog
