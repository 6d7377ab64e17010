#pragma once

#include "base/context.h"
#include "base/function_ref.h"

namespace oddslog {

// Gives `work` a context with the same limits, no listener, and a timeout of at most `seconds`.
// Returns false if that ended it.
bool finish_within(double seconds, const Context& context, FunctionRef<void(const Context&)> work);

}  // namespace oddslog
