#include "store/census.h"

#include <algorithm>
#include <bit>

#include "store/index.h"

namespace oddslog {
namespace {

// Exact, because a sketch would depend on the ids, and plans must not.
std::size_t count_distinct(const Tuples& tuples, std::uint32_t column) {
  const auto value = [&](Row row) { return raw(tuples.cells(row)[column]); };
  std::uint32_t low = UINT32_MAX;
  std::uint32_t high = 0;
  for (Row row = 0; row < tuples.size(); ++row) {
    low = std::min(low, value(row));
    high = std::max(high, value(row));
  }
  const std::size_t words = (high - low) / 64 + 1;
  if (words > std::size_t{4} * tuples.size()) {
    Index index({column});
    index.update(tuples, tuples.size());
    return index.key_count();
  }
  Buffer<std::uint64_t> seen(words, 0);
  for (Row row = 0; row < tuples.size(); ++row) {
    seen[(value(row) - low) / 64] |= std::uint64_t{1} << (value(row) - low) % 64;
  }
  std::size_t distinct = 0;
  for (const std::uint64_t word : seen) distinct += std::popcount(word);
  return distinct;
}

}  // namespace

std::size_t Census::distinct_values(const Tuples& tuples, std::uint32_t column) {
  counts_.resize(tuples.arity());
  Count& count = counts_[column];
  if (!is_current(tuples, column)) {
    count = {tuples.size(), count_distinct(tuples, column)};
  }
  return count.distinct;
}

}  // namespace oddslog
