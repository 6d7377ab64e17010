#pragma once

#include <vector>

#include "base/function_ref.h"
#include "language/program/clause.h"
#include "language/syntax/tree.h"

namespace oddslog {

// The heads of a clause, from what stands before its `:-`. Constant probabilities are checked,
// and so is their sum. Refuses the heads of ProbLog's other modes. `check` sees each head's atom.
std::vector<Head> build_heads(Syntax syntax, FunctionRef<void(Syntax)> check);

// Fails unless a program may define the predicate of `atom`.
void check_definable(Syntax atom);

// The value of the ground term before a `::`.
double constant_probability(Syntax label);

}  // namespace oddslog
