#pragma once

#include <optional>
#include <utility>

#include "store/facts/database.h"

namespace oddslog {

// Adds rows to a predicate, all or none. Until `keep`, a new table stays out of the database,
// where even an empty one would count as a definition.
class TableTransaction {
 public:
  TableTransaction(Database& database, Signature predicate)
      : database_(database), table_(database.find(predicate)) {
    if (table_ == nullptr) table_ = &fresh_.emplace(predicate);
    size_ = table_->size();
  }
  TableTransaction(const TableTransaction&) = delete;
  TableTransaction& operator=(const TableTransaction&) = delete;
  ~TableTransaction() {
    if (table_ != nullptr) table_->truncate(size_);
  }

  FactTable& table() { return *table_; }

  void keep() {
    if (fresh_) database_.table(fresh_->signature()) = std::move(*fresh_);
    table_ = nullptr;
  }

 private:
  Database& database_;
  std::optional<FactTable> fresh_;
  FactTable* table_;
  Row size_;
};

}  // namespace oddslog
