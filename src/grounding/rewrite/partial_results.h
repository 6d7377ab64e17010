#pragma once

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Where arithmetic combines the values of many uncertain atoms, as `S is A+B+C+D` does, gives the
// subexpressions relations of their own. Combinations with the same partial result are then merged
// before the next atom is joined, so a sum of n dice is n convolutions and not 6^n instances. The
// expression keeps its shape, and so its value. Needs `traced` set.
void store_partial_results(Datalog& datalog);

}  // namespace oddslog
