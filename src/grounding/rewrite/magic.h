#pragma once

#include "base/context.h"
#include "grounding/rewrite/datalog.h"

namespace oddslog {

// The magic-set transformation (Algorithm 5 of the paper), with adornment subsumption and with
// seed facts for the targets. Heads keep their relations, so an atom has one identity however many
// adornments reach it. Follows its settings; even with magic off, it
// gives each complement its demand.
//
// Needs a specialised program, with its facts loaded and `traced` set.
Datalog apply_magic_sets(const Datalog& datalog, const Context& context);

}  // namespace oddslog
