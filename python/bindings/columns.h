#pragma once

#include <string>
#include <utility>
#include <vector>

#include "bindings/call.h"
#include "oddslog/facts.h"

namespace oddslog::python {

// Names, each with a contiguous array of int64 or float64, an Arrow column, a sequence of Python
// values, or a FactColumn, which is emptied.
using GivenColumns = std::vector<std::pair<std::string, nb::object>>;

// Errors are located at a row of `table`.
std::vector<FactColumn> to_columns(const std::string& table, const GivenColumns& given);

// `row` counts from 0.
[[noreturn]] void fail_in_column(const std::string& table, const std::string& column,
                                 std::size_t row, const std::string& fault, const char* hint = "");

}  // namespace oddslog::python
