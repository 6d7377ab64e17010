#pragma once

#include <optional>

#include "language/syntax/tree.h"

namespace oddslog {

// A warning if a variable that occurs once in the rule looks like a slip: its name is close to
// another's, or the body falls into unjoined parts that have one each. Most such variables are
// meant, as is Y in `parent(X) :- child(X,Y).`, and get none.
std::optional<Diagnostic> doubt_of_variables(Syntax rule);

}  // namespace oddslog
