#include "load/sqlite/query.h"

#include <fmt/core.h>

#include <new>
#include <utility>

namespace oddslog {

SqliteQuery::SqliteQuery(std::string path, const std::string& sql, const Budget& budget)
    : path_(std::move(path)), budget_(budget) {
  constexpr int kStepsBetweenChecks = 10'000;
  // SQLite gives names such as ":memory:" and "file:..." meanings of their own.
  const std::string file = path_.starts_with('/') ? path_ : "./" + path_;
  sqlite3* connection = nullptr;
  const int status = sqlite3_open_v2(file.c_str(), &connection,
                                     SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(connection);
  check(status);
  // Views may use JSON and full-text search. That is safe: the connection is read-only, defines no
  // function, and SQLite keeps those with effects, such as load_extension, out of any schema.
  sqlite3_db_config(connection, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 1, nullptr);
  sqlite3_busy_handler(connection, &SqliteQuery::wait_for_lock, this);
  sqlite3_progress_handler(connection, kStepsBetweenChecks, &SqliteQuery::must_stop, this);
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr));
  statement_.reset(statement);
}

bool SqliteQuery::next_row() {
  const int status = sqlite3_step(statement_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) check(status);
  return status == SQLITE_ROW;
}

std::vector<std::string> SqliteQuery::column_names() const {
  std::vector<std::string> names(sqlite3_column_count(statement_.get()));
  for (std::size_t i = 0; i < names.size(); ++i) {
    const char* name = sqlite3_column_name(statement_.get(), static_cast<int>(i));
    if (name == nullptr) throw std::bad_alloc();
    names[i] = name;
  }
  return names;
}

std::string_view SqliteQuery::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(statement_.get(), column));
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

int SqliteQuery::must_stop(void* query) {
  return static_cast<SqliteQuery*>(query)->budget_.stopped() ? 1 : 0;
}

int SqliteQuery::wait_for_lock(void* query, int attempts) {
  constexpr int kPauseMilliseconds = 20;
  constexpr int kMostAttempts = 100;
  sqlite3_sleep(kPauseMilliseconds);
  return attempts < kMostAttempts && must_stop(query) == 0 ? 1 : 0;
}

void SqliteQuery::check(int status) const {
  if (status == SQLITE_OK) return;
  if (status == SQLITE_NOMEM) throw std::bad_alloc();
  budget_.check();
  throw Error(
      ErrorKind::kInput,
      {fmt::format("cannot read the SQLite file: {}", sqlite3_errmsg(connection_.get())), {path_}});
}

std::string select_all_from(std::string_view table) {
  std::string sql = "SELECT * FROM \"";
  for (const char c : table) sql.append(c == '"' ? 2 : 1, c);
  return sql + '"';
}

}  // namespace oddslog
