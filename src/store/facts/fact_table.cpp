#include "store/facts/fact_table.h"

#include <algorithm>

namespace oddslog {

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

  may_have_certain_rows_ |=
      probabilities.empty() || std::ranges::find(probabilities, kCertain) != probabilities.end();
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

void FactTable::truncate(Row size) {
  tuples_.truncate(size);
  probabilities_.truncate(size);
  while (!runs_.empty() && runs_.back().first_row >= size) runs_.pop_back();
}

}  // namespace oddslog
