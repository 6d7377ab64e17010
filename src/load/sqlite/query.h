#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"

namespace oddslog {

// One query on a read-only connection of its own. Faults of the file are Errors that name it.
class SqliteQuery {
 public:
  // The `budget` can stop a step, however long a view takes or another program holds its lock.
  SqliteQuery(std::string path, const std::string& sql, const Budget& budget);
  SqliteQuery(const SqliteQuery&) = delete;
  SqliteQuery& operator=(const SqliteQuery&) = delete;

  bool next_row();
  [[nodiscard]] std::vector<std::string> column_names() const;

  // Of the present row.
  [[nodiscard]] int type(int column) const { return sqlite3_column_type(statement_.get(), column); }
  [[nodiscard]] std::int64_t integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
  }
  [[nodiscard]] double real(int column) const {
    return sqlite3_column_double(statement_.get(), column);
  }
  // Valid until the next row.
  [[nodiscard]] std::string_view text(int column) const;

 private:
  static int must_stop(void* query);
  static int wait_for_lock(void* query, int attempts);
  void check(int status) const;

  std::string path_;
  const Budget& budget_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> connection_{nullptr, &sqlite3_close};
  std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> statement_{nullptr, &sqlite3_finalize};
};

// The table's name reaches SQLite only as a quoted identifier.
std::string select_all_from(std::string_view table);

}  // namespace oddslog
