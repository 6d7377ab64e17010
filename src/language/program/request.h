#pragma once

#include <optional>

#include "language/program/clause.h"
#include "language/syntax/tree.h"

namespace oddslog {

// The request for `goal`, with the second argument of evidence/2 as `value`.
Request build_request(Syntax goal, std::optional<Syntax> value, Conjunction body);

// A warning if the observation has a named variable and no body: a constant may have been meant.
std::optional<Diagnostic> doubt_of_observation(const Request& request);

// A warning if the fact looks like a slip for an observation, which would then be missed.
std::optional<Diagnostic> doubt_of_name(Syntax fact);

}  // namespace oddslog
