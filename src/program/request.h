#pragma once

#include <optional>

#include "program/clause.h"
#include "syntax/tree.h"

namespace oddslog {

// The request for `goal`, with the second argument of evidence/2 as `value`.
Request build_request(Syntax goal, std::optional<Syntax> value, Conjunction body);

}  // namespace oddslog
