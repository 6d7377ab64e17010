#pragma once

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Where a relation has the certain rule p(X,Z) :- p(X,Y), p(Y,Z), moves its other rules to a
// relation of steps, and makes p a path of steps. Every world keeps its least model, but the
// lineage from one source is then the graph itself, and not a cubic tangle of high treewidth.
void linearise_closures(Datalog& datalog);

}  // namespace oddslog
