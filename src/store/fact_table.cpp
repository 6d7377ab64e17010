#include "store/fact_table.h"

#include <algorithm>
#include <bit>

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

Location FactTable::origin(Row row) const {
  const Run& run = *(std::upper_bound(runs_.begin(), runs_.end(), row,
                                      [](Row r, const Run& later) { return r < later.first_row; }) -
                     1);
  return {files_[run.file], run.first_line == 0 ? 0 : run.first_line + (row - run.first_row)};
}

void FactTable::append(std::size_t rows, std::span<const Term> cells,
                       std::span<const double> probabilities, std::string_view file,
                       std::uint64_t line) {
  assert(cells.size() == rows * signature_.arity && "rows of the wrong width");
  assert((probabilities.empty() || probabilities.size() == rows) && "one probability a row");
  if (rows == 0) return;
  const Row first = size();
  const bool has_choices = !is_certain() || !probabilities.empty();
  // All that can fail comes before any change, so that a model stays usable.
  if (files_.empty() || files_.back() != file) files_.emplace_back(file);
  runs_.reserve(runs_.size() + 1);
  if (has_choices) probabilities_.reserve(first + rows);
  std::copy(cells.begin(), cells.end(), tuples_.extend(rows));

  if (has_choices) {
    probabilities_.resize(first, kCertain);
    probabilities_.append(probabilities);
    probabilities_.resize(size(), kCertain);
  }
  const Run run{first, static_cast<std::uint32_t>(files_.size() - 1), line};
  const bool continues = !runs_.empty() && runs_.back().file == run.file &&
                         runs_.back().first_line != 0 &&
                         runs_.back().first_line + (first - runs_.back().first_row) == line;
  if (!continues) runs_.push_back(run);
}

std::size_t FactTable::distinct_values(std::uint32_t column) {
  censuses_.resize(signature_.arity);
  Census& census = censuses_[column];
  if (size() > census.rows + census.rows / 10) census = {size(), count_distinct(tuples_, column)};
  return census.distinct;
}

}  // namespace oddslog
