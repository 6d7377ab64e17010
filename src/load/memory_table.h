#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "base/context.h"
#include "load/column_roles.h"
#include "oddslog/facts.h"
#include "store/facts/fact_table.h"

namespace oddslog {

// The columns are the arguments, but for the one at position `probability`. Without that, one is
// the probability only if the table `has_probability`, and is then found as in any other table.
ColumnRoles memory_table_roles(std::span<const FactColumn> columns,
                               std::optional<std::size_t> probability, bool has_probability);

// Appends a fact for each row, and may leave some there if it fails. Text becomes atoms with
// exactly that text, never numbers. Messages are located in `name`, whose lines are the rows.
void append_memory_table(const std::string& name, std::span<const FactColumn> columns,
                         const ColumnRoles& roles, FactTable& table, TermStore& terms,
                         const Context& context);

}  // namespace oddslog
