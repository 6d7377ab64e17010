#pragma once

#include <atomic>
#include <memory>
#include <span>
#include <vector>

#include "base/lazy.h"
#include "store/facts/stored_rows.h"
#include "store/file/snapshot.h"

namespace oddslog::odb {

// The rows of a table's parts that are not removed, numbered without gaps.
class StoredTable final : public StoredRows {
 public:
  // `also_removed` has ascending positions of rows that the file still holds.
  StoredTable(std::shared_ptr<const Snapshot> snapshot, const Table& table,
              std::vector<Row> also_removed = {});

  [[nodiscard]] const Term* cells(Row row) const override;
  [[nodiscard]] double probability(Row row) const override;
  [[nodiscard]] Row first(std::uint32_t column, Term value) const override;
  [[nodiscard]] Row next(std::uint32_t column, Row row) const override;
  [[nodiscard]] std::shared_ptr<const StoredRows> without(std::span<const Row> rows) const override;

  [[nodiscard]] Row position_of(Row row) const { return has_gaps_ ? skip_gaps(row) : row; }
  // How many rows are at lower positions.
  [[nodiscard]] Row rows_before(Row position) const;

 private:
  [[nodiscard]] const std::vector<Row>& gaps() const;
  [[nodiscard]] Row skip_gaps(Row row) const;
  [[nodiscard]] const TablePart& part_at(Row position) const {
    return position < table_.parts.front().end() ? table_.parts.front() : later_part_at(position);
  }
  [[nodiscard]] const TablePart& later_part_at(Row position) const;
  [[nodiscard]] const Term* check_cells(Row row) const;
  // The first row with `value` from `part` on, where it is no earlier than that part's row `local`.
  [[nodiscard]] Row follow(std::uint32_t column, Term value, const TablePart* part,
                           Row local) const;
  [[nodiscard]] Row link(const TablePart& part, std::uint32_t column, Row local) const;

  std::shared_ptr<const Snapshot> snapshot_;
  const Table& table_;
  std::vector<Row> also_removed_;
  bool has_gaps_;
  Lazy<std::vector<Row>> gaps_;  // All removed positions, ascending.
  // The rows below it have been checked, and lie in the first part at their own positions.
  mutable std::atomic<Row> checked_ = 0;
};

}  // namespace oddslog::odb
