#pragma once

#include "base/context.h"
#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Takes a specialised program, whose facts are loaded, through the other passes to the program
// that is evaluated.
Datalog transform(Datalog datalog, Tracing tracing, const Context& context);

}  // namespace oddslog
