#pragma once

#include <string>
#include <vector>

#include "bindings/call.h"
#include "oddslog/facts.h"

namespace oddslog::python {

// Copies what has `__arrow_c_stream__` or `__arrow_c_array__`: each column of a table, or else one
// column, which gets `name`. Errors are located at a row of `table`.
std::vector<FactColumn> arrow_columns(const std::string& table, const std::string& name,
                                      nb::handle data);

}  // namespace oddslog::python
