#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/source.h"
#include "load/table_request.h"
#include "oddslog/facts.h"
#include "store/facts/fact_table.h"
#include "store/term/term_store.h"

namespace oddslog {

inline std::string working_folder() {
  std::error_code removed;
  return std::filesystem::current_path(removed);
}

// A table as the user named it.
struct TableSpec {
  std::string path;
  std::string predicate;
  std::optional<std::uint32_t> arity;  // From PREDICATE/ARITY=FILE.
  bool from_directive = false;         // Then every column is an argument.
  LoadOptions options;
  Span cited;                             // The directive, if there is one.
  bool is_incidental = false;             // It came with its file, and nobody need use it.
  std::string folder = working_folder();  // When the table was named.

  // `path` as it was meant then.
  [[nodiscard]] std::string file() const {
    return path == "-" || folder == working_folder()
               ? path
               : (std::filesystem::path(folder) / path).string();
  }
};

// The arities at which the program uses a table's name, in rising order.
using Arities = std::span<const std::uint32_t>;

class TableSource {
 public:
  virtual ~TableSource() = default;

  [[nodiscard]] virtual const TableSpec& spec() const = 0;
  // What messages call the table.
  [[nodiscard]] virtual std::string name() const = 0;

  // Decides, from the first rows, how the table is to be read, and returns its arity. An empty
  // file has none, and suits any.
  virtual std::optional<std::uint32_t> settle(Arities used, const Context& context) = 0;

  // Needs `settle`. Appends the rows to `table`, and may leave some there if it fails.
  virtual void load(const TableRequest& request, FactTable& table, TermStore& terms,
                    const Context& context) = 0;
  // The rows are in the database for good.
  virtual void release() {}
};

using TableSources = std::vector<std::unique_ptr<TableSource>>;

// A delimited text file. If `bytes` are given, they stand for the file's content.
std::unique_ptr<TableSource> open_text_table(TableSpec spec,
                                             std::optional<std::string> bytes = std::nullopt);

// The columns that someone else has read from the file.
std::unique_ptr<TableSource> open_memory_table(TableSpec spec, std::vector<FactColumn> columns);

// Each table and view of an SQLite file; or, if `spec` has a predicate, the one for it.
TableSources open_sqlite_tables(const TableSpec& spec, const Budget& budget);

}  // namespace oddslog
