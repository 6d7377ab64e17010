#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "store/term/term.h"

namespace oddslog {

// A position in a Tuples. Plain, because joins do arithmetic on ranges of rows.
using Row = std::uint32_t;
inline constexpr Row kNoRow = UINT32_MAX;

// The first rows of a table, where they lie in a file with an index of each column. They never
// change, and any number of threads may read them. Reading a damaged one throws an Error.
class StoredRows {
 public:
  struct Column {
    std::size_t distinct = 0;
    std::size_t most_rows = 0;  // With one value. These two are estimates.
    bool has_only_small_integers = true;
  };

  // What is known without reading a row.
  struct Summary {
    std::string file;
    Row rows = 0;
    bool has_choices = false;  // These two may also be true of removed rows only.
    bool has_certain_rows = false;
    double copies = 1;  // As Census::copies.
    std::vector<Column> columns;
  };

  explicit StoredRows(Summary given) : summary(std::move(given)) {}
  virtual ~StoredRows() = default;

  [[nodiscard]] virtual const Term* cells(Row row) const = 0;
  [[nodiscard]] virtual double probability(Row row) const = 0;
  // As those of Index.
  [[nodiscard]] virtual Row first(std::uint32_t column, Term value) const = 0;
  [[nodiscard]] virtual Row next(std::uint32_t column, Row row) const = 0;
  // The other rows, numbered anew.
  [[nodiscard]] virtual std::shared_ptr<const StoredRows> without(
      std::span<const Row> rows) const = 0;

  const Summary summary;
};

}  // namespace oddslog
