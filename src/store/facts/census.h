#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "store/facts/index.h"
#include "store/facts/tuples.h"

namespace oddslog {

struct Cardinality {
  double rows = 1;
  std::vector<double> distinct;  // By column.
};

// How the values of the columns of one Tuples are spread, for planning joins.
class Census {
 public:
  static constexpr std::size_t kManyRepeats = 32;

  struct Spread {
    Row rows = 0;  // When it was taken.
    std::size_t distinct = 0;
    bool has_many_repeats = false;  // Some value is in kManyRepeats rows or more.
  };

  Census() = default;
  // Of stored rows, which it need not read.
  explicit Census(const StoredRows::Summary& summary);

  // Counts again only once the rows have grown by half, so that all counting is linear.
  const Spread& of(const Tuples& tuples, std::uint32_t column);
  [[nodiscard]] bool is_current(const Tuples& tuples, std::uint32_t column) const {
    const Row counted = column < counts_.size() ? counts_[column].rows : 0;
    return tuples.size() <= counted + counted / 2;
  }

  // How often a row occurs, on average over the rows. Estimated from evenly spaced ones.
  double copies(const Tuples& tuples);

  // Of the rows that have `value` in the column.
  const Cardinality& where(const Tuples& tuples, Indexes& indexes, std::uint32_t column,
                           Term value);

  // Reads each row once, however often it is asked.
  bool has_only_small_integers(const Tuples& tuples, std::uint32_t column);

 private:
  std::vector<Spread> counts_;
  double copies_ = 1;
  Row rows_at_copies_ = 0;
  std::map<std::pair<std::uint32_t, Term>, Cardinality> selections_;
  Row rows_at_selections_ = 0;
  std::vector<Row> integer_rows_;  // By column: all rows below are known to have small integers.
};

}  // namespace oddslog
