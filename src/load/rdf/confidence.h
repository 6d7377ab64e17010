#pragma once

#include "base/context.h"
#include "load/rdf/triple_set.h"

namespace oddslog {

// Gives each triple that an rdf:Statement or owl:Axiom describes that statement's value of
// `property`, or of DISPONTE's, as its probability, and adds the triple if it is not asserted.
// Fails on a value that is no probability, and on two values for one triple. `property` may be
// kNoTerm.
void apply_confidences(TripleSet& graph, Term property, const TermStore& terms,
                       const Context& context);

}  // namespace oddslog
