#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"
#include "base/limits.h"
#include "store/term/term.h"

namespace oddslog {

// A position in a Tuples. Plain, because joins do arithmetic on ranges of rows.
using Row = std::uint32_t;
inline constexpr Row kNoRow = UINT32_MAX;

// Rows of one width in a flat array. Rows are only added, and keep their numbers.
class Tuples {
 public:
  explicit Tuples(std::uint32_t arity) : arity_(arity) {}

  [[nodiscard]] std::uint32_t arity() const { return arity_; }
  [[nodiscard]] Row size() const { return size_; }
  [[nodiscard]] const Term* cells(Row row) const {
    return cells_.data() + std::size_t{row} * arity_;
  }
  std::span<const Term> operator[](Row row) const { return {cells(row), arity_}; }

  // Adds `count` rows and returns their cells for the caller to fill. Refuses too many rows.
  Term* extend(std::size_t count) {
    if (size_ + count > limits::kRows) refuse_size();
    Term* added = cells_.extend(count * arity_);
    size_ += static_cast<Row>(count);
    return added;
  }
  // Takes back the rows from `size` on, which nothing has seen yet.
  void truncate(Row size) {
    cells_.truncate(std::size_t{size} * arity_);
    size_ = size;
  }

 private:
  [[noreturn]] static void refuse_size();

  Buffer<Term> cells_;
  std::uint32_t arity_;
  Row size_ = 0;
};

}  // namespace oddslog
