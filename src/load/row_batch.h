#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/buffer.h"
#include "load/cell.h"
#include "load/table_request.h"
#include "store/facts/fact_table.h"
#include "store/term/term_store.h"

namespace oddslog {

// Rows on their way into a FactTable. Atoms are interned a column at a time, which is fast and
// gives a column's new values neighbouring ids.
class RowBatch {
 public:
  RowBatch(const TableRequest& request, TermStore& terms);

  // `probability` is kCertain for all rows or for none.
  [[gnu::always_inline]] void add_row(double probability, std::uint64_t line) {
    if (line != next_line_) runs_.push_back({rows_, line});
    next_line_ = line + 1;
    if (probability != kCertain) probabilities_.push_back(probability);
    row_ = cells_.extend(columns_.size());
    ++rows_;
  }

  // These fill the last row. The text of an atom must stay valid until `intern`.
  void set(std::size_t argument, Term term) { row_[argument] = term; }
  [[gnu::always_inline]] void set(std::size_t argument, const Cell& cell) {
    Column& column = columns_[argument];
    if (column.unread) {
      set(argument, terms_.nil());
    } else if (cell.is_number()) {
      set(argument, number_of(cell));
    } else {
      column.rows.push_back(rows_ - 1);
      column.texts.push_back(cell.text);
    }
  }

  void intern();
  // Moves the interned rows to `table`, adding `line_offset` to their lines.
  void flush(FactTable& table, std::string_view file, std::uint64_t line_offset);

 private:
  struct Column {
    bool unread = false;
    Buffer<std::string_view> texts;  // Of the atoms that wait,
    Buffer<Row> rows;                // and where they go.
  };
  struct Run {
    Row first_row;
    std::uint64_t first_line;
  };

  Term number_of(const Cell& cell) {
    if (cell.kind == Cell::Kind::kInteger) return terms_.integer(cell.integer);
    return cell.kind == Cell::Kind::kReal ? terms_.real(cell.real) : terms_.big_integer(cell.text);
  }

  const RowSink sink_;
  std::string_view predicate_;
  std::optional<TermStore> own_terms_;  // With a sink: of this batch alone.
  TermStore& terms_;
  std::vector<Column> columns_;
  Buffer<Term> cells_;
  Buffer<double> probabilities_;
  Buffer<Run> runs_;  // Of rows on consecutive lines.
  Buffer<Term> interned_;
  Term* row_ = nullptr;
  Row rows_ = 0;
  std::uint64_t next_line_ = UINT64_MAX;
};

}  // namespace oddslog
