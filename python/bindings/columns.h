#pragma once

#include <string>

#include "bindings/call.h"
#include "oddslog/facts.h"

namespace oddslog::python {

// `values` is a contiguous array of int64 or float64, or a sequence of Python values. Errors are
// located at a row of `table`.
FactColumn to_column(const std::string& table, const std::string& name, nb::handle values);

}  // namespace oddslog::python
