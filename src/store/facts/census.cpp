#include "store/facts/census.h"

#include <algorithm>
#include <array>
#include <bitset>

#include "store/facts/tuple_set.h"

namespace oddslog {
namespace {

// In blocks of a fixed size, which the compiler makes vector code of.
std::size_t count_bytes(std::span<const std::uint8_t> bytes, std::uint8_t value) {
  constexpr std::size_t kBlock = 128;
  std::size_t count = 0;
  for (; bytes.size() >= kBlock; bytes = bytes.subspan(kBlock)) {
    std::uint8_t some = 0;
    for (std::size_t i = 0; i < kBlock; ++i) some += bytes[i] == value ? 1 : 0;
    count += some;
  }
  return count + std::ranges::count(bytes, value);
}

// Exact, because a sketch would depend on the ids, and plans must not.
Census::Spread count_column(const Tuples& tuples, std::uint32_t column) {
  std::uint32_t low = UINT32_MAX;
  std::uint32_t high = 0;
  tuples.for_each(0, [&](Row, const Term* cells) {
    low = std::min(low, raw(cells[column]));
    high = std::max(high, raw(cells[column]));
  });

  // Values that lie close together are their own places in the tally; others are numbered.
  const bool is_dense = (high - low) / 64 < tuples.size();
  TupleSet numbers(1);
  Buffer<std::uint8_t> tally(is_dense ? std::size_t{high - low} + 1 : tuples.size(), 0);
  tuples.for_each(0, [&, counts = tally.data()](Row, const Term* cells) {
    std::uint8_t& seen =
        counts[is_dense ? raw(cells[column]) - low : numbers.insert(cells + column)];
    seen += seen < Census::kManyRepeats ? 1 : 0;
  });
  return {tuples.size(), tally.size() - count_bytes(tally, 0),
          count_bytes(tally, Census::kManyRepeats) > 0};
}

double count_copies(const Tuples& tuples) {
  constexpr std::uint64_t kSample = 256;
  // Tells most rows from the sampled ones.
  const auto code = [last = tuples.arity() - 1](const Term* cells) {
    return mix_hash(raw(cells[0]), raw(cells[last])) >> 48;
  };
  if (tuples.arity() == 0) return tuples.size();
  const std::uint64_t size = std::min<std::uint64_t>(kSample, tuples.size());
  std::bitset<1 << 16> may_be_sampled;
  TupleSet sample(tuples.arity());
  std::array<std::uint64_t, kSample> times_sampled{};
  for (std::uint64_t i = 0; i < size; ++i) {
    const auto row = static_cast<Row>(i * tuples.size() / size);
    may_be_sampled[code(tuples.cells(row))] = true;
    ++times_sampled[sample.insert(tuples.cells(row))];
  }
  std::uint64_t pairs = 0;
  tuples.for_each(0, [&](Row, const Term* cells) {
    if (!may_be_sampled[code(cells)]) return;
    const Row sampled = sample.find(cells);
    if (sampled != kNoRow) pairs += times_sampled[sampled];
  });
  return static_cast<double>(pairs) / static_cast<double>(size);
}

Tuples select_rows(const Tuples& tuples, Indexes& indexes, std::uint32_t column, Term value) {
  Tuples selected(tuples.arity());
  const auto add = [&](Row row) { std::ranges::copy(tuples[row], selected.extend(1)); };
  if (indexes.is_worth_having({column})) {
    Index& index = indexes.on({column});
    index.update(tuples, tuples.size());
    for (Row row = index.first(tuples, &value); row != kNoRow; row = index.next(row)) add(row);
  } else {
    tuples.for_each(0, [&](Row row, const Term* cells) {
      if (cells[column] == value) add(row);
    });
  }
  return selected;
}

}  // namespace

Census::Census(const StoredRows::Summary& summary)
    : copies_(summary.copies), rows_at_copies_(summary.rows) {
  for (const StoredRows::Column& column : summary.columns) {
    counts_.push_back({summary.rows, column.distinct, column.most_rows >= kManyRepeats});
    integer_rows_.push_back(column.has_only_small_integers ? summary.rows : 0);
  }
}

const Census::Spread& Census::of(const Tuples& tuples, std::uint32_t column) {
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

const Cardinality& Census::where(const Tuples& tuples, Indexes& indexes, std::uint32_t column,
                                 Term value) {
  if (std::exchange(rows_at_selections_, tuples.size()) != tuples.size()) selections_.clear();
  const auto known = selections_.find({column, value});
  if (known != selections_.end()) return known->second;
  const Tuples selected = select_rows(tuples, indexes, column, value);
  Cardinality size{std::max<double>(1, selected.size()), std::vector<double>(tuples.arity(), 1)};
  for (std::uint32_t i = 0; i < tuples.arity() && selected.size() > 0; ++i) {
    size.distinct[i] = static_cast<double>(count_column(selected, i).distinct);
  }
  return selections_[{column, value}] = std::move(size);
}

bool Census::has_only_small_integers(const Tuples& tuples, std::uint32_t column) {
  integer_rows_.resize(tuples.arity());
  Row& row = integer_rows_[column];
  while (row < tuples.size() && is_small_integer(tuples[row][column])) ++row;
  return row == tuples.size();
}

}  // namespace oddslog
