#pragma once

#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "language/program/clause.h"
#include "language/syntax/tree.h"

namespace oddslog {

struct Labelled {
  Syntax label;
  Syntax atom;
};

// The parts of `0.5::a`, or of cplint's `a:0.5`. Nothing for a head without a probability.
std::optional<Labelled> split_label(Syntax head);

// The heads of a clause, from what stands before its `:-`. Constant probabilities are checked,
// and so is their sum. Refuses distributions. `check` sees each head's atom.
// `rescaled` is called if the sum deserves the rescaling warning.
std::vector<Head> build_heads(Syntax syntax, FunctionRef<void(Syntax)> check,
                              FunctionRef<void()> rescaled);

// Fails unless a program may define the predicate of `atom`.
void check_definable(Syntax atom);

// The value of the ground term before a `::`.
double constant_probability(Syntax label);

}  // namespace oddslog
