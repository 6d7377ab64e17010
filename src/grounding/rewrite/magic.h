#pragma once

#include "base/context.h"
#include "grounding/rewrite/datalog.h"

namespace oddslog {

// The magic-set transformation (Algorithm 5 of the paper), with adornment subsumption and with
// seed facts for the targets. Heads keep their relations, so an atom has one identity however many
// adornments reach it. Follows its settings; even with magic off, it gives each complement its
// demand.
//
// A share is part of the adornment. It is passed to each call that has the shared value, bound or
// not, and its test narrows the bindings of the others. So a share's lineage is a part of the
// whole's.
//
// Needs a specialised program, with its facts loaded and `traced` set.
Datalog apply_magic_sets(const Datalog& datalog, const Context& context);

}  // namespace oddslog
