#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "base/context.h"
#include "oddslog/facts.h"
#include "store/facts/database.h"

namespace oddslog {

// Appends a fact of `predicate` for each row, or none. The columns are the arguments, but for the
// one at position `probability`. Text becomes atoms with exactly that text, never numbers. Errors
// are located in `<predicate>`, whose lines are the rows. Needs a column.
void append_memory_table(Term predicate, std::span<const FactColumn> columns,
                         std::optional<std::size_t> probability, Database& database,
                         const Context& context);

// Which column is the probability, where it is known that one is: as in any other table.
std::size_t probability_column(std::span<const FactColumn> columns);

}  // namespace oddslog
