#include "load/row_batch.h"

namespace oddslog {

RowBatch::RowBatch(const TableRequest& request, TermStore& terms)
    : sink_(request.sink),
      predicate_(terms.text(request.predicate.name)),
      terms_(sink_ ? own_terms_.emplace() : terms),
      columns_(request.predicate.arity) {
  for (const std::uint32_t argument : request.unread_arguments) columns_[argument].unread = true;
}

void RowBatch::intern() {
  const std::size_t arity = columns_.size();
  for (std::size_t argument = 0; argument < arity; ++argument) {
    Column& column = columns_[argument];
    interned_.clear();
    interned_.extend(column.texts.size());
    terms_.atoms(column.texts, interned_);
    for (std::size_t i = 0; i < interned_.size(); ++i) {
      cells_[column.rows[i] * arity + argument] = interned_[i];
    }
    column.texts.clear();
    column.rows.clear();
  }
}

void RowBatch::flush(FactTable& table, std::string_view file, std::uint64_t line_offset) {
  const std::size_t arity = columns_.size();
  const std::span<const Term> cells(cells_);
  const std::span<const double> probabilities(probabilities_);
  if (sink_) {
    FactTable rows({terms_.atom(predicate_), static_cast<std::uint32_t>(arity)});
    rows.append(rows_, cells, probabilities, file, 0);
    sink_(terms_, rows);
    terms_ = TermStore();
    runs_.clear();
  }
  for (std::size_t i = 0; i < runs_.size(); ++i) {
    const Row first = runs_[i].first_row;
    const Row count = (i + 1 < runs_.size() ? runs_[i + 1].first_row : rows_) - first;
    table.append(count, cells.subspan(first * arity, count * arity),
                 probabilities.empty() ? probabilities : probabilities.subspan(first, count), file,
                 runs_[i].first_line + line_offset);
  }
  cells_.clear();
  probabilities_.clear();
  runs_.clear();
  rows_ = 0;
  next_line_ = UINT64_MAX;
}

}  // namespace oddslog
