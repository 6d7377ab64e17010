#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "base/context.h"
#include "store/database.h"

namespace oddslog {

// Arrow's layout for text: value i is the bytes from offsets[i] up to offsets[i + 1].
template <typename Offset>
struct TextValues {
  std::span<const Offset> offsets;
  std::span<const char> bytes;
};

// Borrowed values. Text is UTF-8 and becomes atoms with exactly that text, never numbers.
// Terms are for columns of mixed types, which the caller interns.
using ColumnValues =
    std::variant<std::span<const std::int64_t>, std::span<const double>, TextValues<std::int32_t>,
                 TextValues<std::int64_t>, std::span<const Term>>;

struct MemoryColumn {
  std::string name;  // For messages.
  ColumnValues values;
};

struct MemoryTable {
  std::string name;  // Stands for the file in locations, whose lines are the rows, from 1.
  std::size_t rows = 0;
  std::vector<MemoryColumn> arguments;
  std::optional<std::span<const double>> probabilities;  // None: the facts are certain.
};

// Appends all the rows to the facts of `predicate`, or none. Fails on a column of the wrong length,
// bad offsets, text that is not UTF-8, a NaN or infinity, and a probability outside [0,1].
void append_memory_table(Term predicate, const MemoryTable& table, Database& database,
                         const Context& context);

}  // namespace oddslog
