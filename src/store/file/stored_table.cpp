#include "store/file/stored_table.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace oddslog::odb {
namespace {

// Removed rows still count in the figures for planning, until the file is compacted.
StoredRows::Summary summarise(const Snapshot& snapshot, const Table& table, std::size_t removed) {
  const Row positions = table.parts.back().end();
  StoredRows::Summary summary{.file = snapshot.path(),
                              .rows = static_cast<Row>(positions - table.removed - removed)};
  summary.columns.resize(table.predicate.arity);
  for (const TablePart& part : table.parts) {
    if (part.header.rows == 0) continue;
    summary.has_choices |= part.header.certain_rows != part.header.rows;
    summary.has_certain_rows |= part.header.certain_rows > 0;
    summary.copies += (part.header.copies - 1) * static_cast<double>(part.header.rows) / positions;
    for (std::size_t i = 0; i < summary.columns.size(); ++i) {
      const ColumnHeader& header = part.columns[i].header;
      StoredRows::Column& column = summary.columns[i];
      column.distinct = std::min<std::size_t>(column.distinct + header.new_values, summary.rows);
      column.most_rows = std::max<std::size_t>(column.most_rows, header.most_rows);
      column.has_only_small_integers &= is_small_integer(make_id<Term>(header.low));
    }
  }
  return summary;
}

}  // namespace

StoredTable::StoredTable(std::shared_ptr<const Snapshot> snapshot, const Table& table,
                         std::vector<Row> also_removed)
    : StoredRows(summarise(*snapshot, table, also_removed.size())),
      snapshot_(std::move(snapshot)),
      table_(table),
      also_removed_(std::move(also_removed)),
      has_gaps_(table.removed > 0 || !also_removed_.empty()) {}

const std::vector<Row>& StoredTable::gaps() const {
  return gaps_.get([&] {
    std::vector<Row> all = also_removed_;
    for (const TablePart& part : table_.parts) {
      const std::span<const Row> removed = part.removed.all();
      if (removed.empty()) continue;
      if (!std::ranges::is_sorted(removed) || removed.back() >= part.first) {
        snapshot_->fail("a removed row is out of place");
      }
      const auto added = all.insert(all.end(), removed.begin(), removed.end());
      std::inplace_merge(all.begin(), added, all.end());
    }
    if (std::ranges::adjacent_find(all) != all.end()) snapshot_->fail("a row is removed twice");
    return all;
  });
}

// The i-th gap has gaps[i] - i rows before it.
Row StoredTable::skip_gaps(Row row) const {
  const std::vector<Row>& all = gaps();
  const auto is_before = [&](const Row& gap) { return gap - (&gap - all.data()) <= row; };
  return row + static_cast<Row>(std::ranges::partition_point(all, is_before) - all.begin());
}

Row StoredTable::rows_before(Row position) const {
  return position - static_cast<Row>(std::ranges::lower_bound(gaps(), position) - gaps().begin());
}

const TablePart& StoredTable::later_part_at(Row position) const {
  return *(std::ranges::upper_bound(table_.parts, position, {}, &TablePart::first) - 1);
}

const Term* StoredTable::cells(Row row) const {
  if (row >= checked_.load(std::memory_order_relaxed)) return check_cells(row);
  const TablePart& part = table_.parts.front();
  return part.cells.unchecked() + row * part.header.arity;
}

// A row just beyond those that are checked is taken for a scan, and checked with its neighbours.
const Term* StoredTable::check_cells(Row row) const {
  constexpr Row kRowsAtOnce = 2048;
  const Row position = position_of(row);
  const TablePart& part = part_at(position);
  const Row checked = checked_.load(std::memory_order_relaxed);
  const bool is_scan = !has_gaps_ && &part == table_.parts.data() && row - checked < kRowsAtOnce;
  const Row first = is_scan ? checked : position;
  const Row end = is_scan ? std::min(part.end(), checked + kRowsAtOnce) : position + 1;
  const std::uint64_t arity = part.header.arity;
  const std::span<const Term> cells =
      part.cells.range((first - part.first) * arity, (end - first) * arity);
  bool are_known = true;
  for (const Term cell : cells)
    are_known &= raw(cell) < snapshot_->size() || is_small_integer(cell);
  if (!are_known) snapshot_->fail("a term is missing");
  // A slower thread may set it back, which only costs a second check.
  if (is_scan) checked_.store(end, std::memory_order_relaxed);
  return cells.data() + (position - first) * arity;
}

double StoredTable::probability(Row row) const {
  const Row position = position_of(row);
  const TablePart& part = part_at(position);
  if (part.probabilities.size() == 0) return kCertain;
  const double value = part.probabilities[position - part.first];
  if (value >= 0 && value <= 1) return value;
  if (value != kCertain || part.header.certain_rows == 0) {
    snapshot_->fail("a probability is out of range");
  }
  return kCertain;
}

Row StoredTable::link(const TablePart& part, std::uint32_t column, Row local) const {
  const Row next = part.columns[column].link(local);
  if (next == 0) return kNoRow;
  if (next <= local) snapshot_->fail("an index is out of order");
  return next;
}

Row StoredTable::follow(std::uint32_t column, Term value, const TablePart* part, Row local) const {
  for (;; local = link(*part, column, local)) {
    while (local == kNoRow) {
      if (part == &table_.parts.back()) return kNoRow;
      local = (++part)->columns[column].find(value);
    }
    if (local >= part->header.rows) snapshot_->fail("an index names no row");
    const Row position = part->first + local;
    if (!has_gaps_) return position;
    if (!std::ranges::binary_search(gaps(), position)) return rows_before(position);
  }
}

Row StoredTable::first(std::uint32_t column, Term value) const {
  const TablePart& part = table_.parts.front();
  return follow(column, value, &part, part.columns[column].find(value));
}

Row StoredTable::next(std::uint32_t column, Row row) const {
  const Row position = position_of(row);
  const TablePart& part = part_at(position);
  const Row local = link(part, column, position - part.first);
  // Only a search of later parts needs the value.
  return follow(column, &part == &table_.parts.back() ? kNoTerm : cells(row)[column], &part, local);
}

std::shared_ptr<const StoredRows> StoredTable::without(std::span<const Row> rows) const {
  std::vector<Row> removed = also_removed_;
  for (const Row row : rows) removed.push_back(position_of(row));
  std::ranges::sort(removed);
  return std::make_shared<StoredTable>(snapshot_, table_, std::move(removed));
}

}  // namespace oddslog::odb
