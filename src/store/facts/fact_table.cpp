#include "store/facts/fact_table.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace oddslog {

FactTable::FactTable(Signature signature, std::shared_ptr<const StoredRows> stored)
    : signature_(signature),
      tuples_(signature.arity, std::move(stored)),
      has_stored_choices_(tuples_.stored()->summary.has_choices),
      may_have_certain_rows_(tuples_.stored()->summary.has_certain_rows),
      indexes_(tuples_),
      census_(tuples_.stored()->summary) {}

const FactTable::Run* FactTable::run_of(Row row) const {
  return std::ranges::upper_bound(runs_, row, {}, &Run::first_row) - 1;
}

Location FactTable::origin(Row row) const {
  if (row < tuples_.stored_size()) return {tuples_.stored()->summary.file};
  const Run& run = *run_of(row);
  return {files_[run.file], run.first_line == 0 ? 0 : run.first_line + (row - run.first_row)};
}

void FactTable::append(std::size_t rows, std::span<const Term> cells,
                       std::span<const double> probabilities, std::string_view file,
                       std::uint64_t line) {
  assert(cells.size() == rows * signature_.arity && "rows of the wrong width");
  assert((probabilities.empty() || probabilities.size() == rows) && "one probability a row");
  if (rows == 0) return;
  const Row first = size();
  const Row in_memory = first - tuples_.stored_size();
  const bool has_choices = !probabilities_.empty() || !probabilities.empty();
  // A failure leaves the rows as they were, so that a model stays usable.
  if (files_.empty() || files_.back() != file) files_.emplace_back(file);
  runs_.reserve(runs_.size() + 1);
  std::ranges::copy(cells, tuples_.extend(rows));
  try {
    if (has_choices) {
      probabilities_.fill_to(in_memory);
      probabilities_.append(probabilities);
      probabilities_.fill_to(in_memory + rows);
    }
  } catch (...) {
    truncate(first);
    throw;
  }
  may_have_certain_rows_ |=
      probabilities.empty() || std::ranges::find(probabilities, kCertain) != probabilities.end();

  const Run run{first, static_cast<std::uint32_t>(files_.size() - 1), line};
  const bool continues = !runs_.empty() && runs_.back().file == run.file &&
                         runs_.back().first_line != 0 &&
                         runs_.back().first_line + (first - runs_.back().first_row) == line;
  if (!continues) runs_.push_back(run);
}

void FactTable::truncate(Row size) {
  tuples_.truncate(size);
  probabilities_.truncate(size - tuples_.stored_size());
  while (!runs_.empty() && runs_.back().first_row >= size) runs_.pop_back();
}

void FactTable::append(const FactTable& other, Row first, Row end) {
  assert(first >= other.tuples_.stored_size() && "stored rows have no runs");
  while (first < end) {
    const Run* run = other.run_of(first);
    const Row count =
        (run + 1 == other.runs_.end() ? end : std::min(end, run[1].first_row)) - first;
    std::vector<double> probabilities(count);
    for (Row i = 0; i < count; ++i) probabilities[i] = other.probability(first + i);
    if (std::ranges::count(probabilities, kCertain) == count) probabilities.clear();
    const Location where = other.origin(first);
    append(count, {other.tuples_.cells(first), std::size_t{count} * signature_.arity},
           probabilities, where.file, where.line);
    first += count;
  }
}

std::vector<Row> FactTable::rows_with(const Term* cells) {
  Columns all(signature_.arity);
  std::iota(all.begin(), all.end(), 0);
  Index& index = indexes_.on(all);
  index.update(tuples_, size());
  std::vector<Row> rows;
  for (Row row = index.first(tuples_, cells); row != kNoRow; row = index.next(row)) {
    rows.push_back(row);
  }
  return rows;
}

FactTable FactTable::without(std::span<const Row> rows) const {
  Row first = tuples_.stored_size();
  const std::size_t stored = std::ranges::lower_bound(rows, first) - rows.begin();
  FactTable rest = first == 0
                       ? FactTable(signature_)
                       : FactTable(signature_, tuples_.stored()->without(rows.first(stored)));
  for (const Row row : rows.subspan(stored)) rest.append(*this, std::exchange(first, row + 1), row);
  rest.append(*this, first, size());
  return rest;
}

}  // namespace oddslog
