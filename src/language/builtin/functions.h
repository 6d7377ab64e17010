#pragma once

#include <cstddef>
#include <string_view>

#include "language/builtin/number.h"

namespace oddslog {

// The result of an arithmetic function, unless there is a `fault` to say why it has none.
struct Computed {
  Number value;
  const char* fault = nullptr;
};

// Ignores the arguments beyond its arity.
using ArithmeticFunction = Computed (*)(const Number&, const Number&);

// ProbLog's functions, with the meanings they have there, which are Python's. Null if none.
ArithmeticFunction find_function(std::string_view name, std::size_t arity);

}  // namespace oddslog
