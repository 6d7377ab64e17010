#include "store/facts/census.h"

#include <algorithm>
#include <array>
#include <bitset>

#include "store/facts/tuple_set.h"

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

double count_copies(const Tuples& tuples) {
  constexpr std::uint64_t kSample = 256;
  const auto code = [&](Row row) {
    std::uint64_t hash = 0;
    for (const Term cell : tuples[row]) hash = mix_hash(hash, raw(cell));
    return hash >> 48;
  };
  const std::uint64_t size = std::min<std::uint64_t>(kSample, tuples.size());
  std::bitset<1 << 16> may_be_sampled;
  TupleSet sample(tuples.arity());
  std::array<std::uint64_t, kSample> times_sampled{};
  for (std::uint64_t i = 0; i < size; ++i) {
    const auto row = static_cast<Row>(i * tuples.size() / size);
    may_be_sampled[code(row)] = true;
    ++times_sampled[sample.insert(tuples.cells(row))];
  }
  std::uint64_t pairs = 0;
  for (Row row = 0; row < tuples.size(); ++row) {
    if (!may_be_sampled[code(row)]) continue;
    const Row sampled = sample.find(tuples.cells(row));
    if (sampled != kNoRow) pairs += times_sampled[sampled];
  }
  return static_cast<double>(pairs) / static_cast<double>(size);
}

}  // namespace

const Census::Count& Census::of(const Tuples& tuples, std::uint32_t column) {
  counts_.resize(tuples.arity());
  if (!is_current(tuples, column)) counts_[column] = count_column(tuples, column);
  return counts_[column];
}

double Census::copies(const Tuples& tuples) {
  if (tuples.size() > rows_at_copies_ + rows_at_copies_ / 2) {
    copies_ = count_copies(tuples);
    rows_at_copies_ = tuples.size();
  }
  return copies_;
}

}  // namespace oddslog
