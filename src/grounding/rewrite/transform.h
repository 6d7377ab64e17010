#pragma once

#include "base/context.h"
#include "base/function_ref.h"
#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Takes a specialised program, whose facts are loaded, through the other passes to the program
// that is evaluated.
// `restrict` may change the reshaped program before magic sets.
Datalog transform(
    Datalog datalog, Tracing tracing, const Context& context,
    FunctionRef<void(Datalog&)> restrict = [](Datalog&) {});

}  // namespace oddslog
