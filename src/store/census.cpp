#include "store/census.h"

#include <algorithm>

#include "store/tuple_set.h"

namespace oddslog {
namespace {

// Exact, because a sketch would depend on the ids, and plans must not.
Census::Count count_column(const Tuples& tuples, std::uint32_t column) {
  const auto value = [&](Row row) { return raw(tuples.cells(row)[column]); };
  std::uint32_t low = UINT32_MAX;
  std::uint32_t high = 0;
  for (Row row = 0; row < tuples.size(); ++row) {
    low = std::min(low, value(row));
    high = std::max(high, value(row));
  }
  // Values that lie close together are their own places in the tally; others are numbered.
  const bool is_dense = (high - low) / 64 < tuples.size();
  TupleSet numbers(1);
  Buffer<std::uint8_t> tally(is_dense ? std::size_t{high - low} + 1 : tuples.size(), 0);
  Census::Count count{tuples.size()};
  for (Row row = 0; row < tuples.size(); ++row) {
    std::uint8_t& seen =
        tally[is_dense ? value(row) - low : numbers.insert(tuples.cells(row) + column)];
    count.distinct += seen == 0 ? 1 : 0;
    count.has_many_repeats |= seen + 1 == Census::kManyRepeats;
    seen += seen < Census::kManyRepeats ? 1 : 0;
  }
  return count;
}

}  // namespace

const Census::Count& Census::of(const Tuples& tuples, std::uint32_t column) {
  counts_.resize(tuples.arity());
  if (!is_current(tuples, column)) counts_[column] = count_column(tuples, column);
  return counts_[column];
}

}  // namespace oddslog
