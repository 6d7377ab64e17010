#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "load/column_roles.h"
#include "load/table_source.h"
#include "load/text/table_sample.h"

namespace oddslog {

// How to read a text table.
struct TableLayout {
  char separator = '\t';
  bool decimal_comma = false;  // In argument columns; a probability may always have one.
  bool has_header = false;
  std::vector<std::string> header;   // Its cells, unless they could as well be data.
  std::uint64_t skipped_lines = 0;   // Titles and the header.
  std::optional<ColumnRoles> roles;  // None if the head of the file has no row to go by.
  std::vector<Diagnostic> warnings;  // One for each guess.

  // For --stats.
  [[nodiscard]] std::string describe() const;
};

// Finds the separator, the titles, the header and the columns' roles; `name` is the file in
// messages. Fails if the width does not settle the arity.
TableLayout find_layout(std::string_view head, const TableSpec& spec, Arities used,
                        const std::string& name);

}  // namespace oddslog
