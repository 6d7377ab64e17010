#pragma once

#include "base/hash_map.h"
#include "language/program/program.h"

namespace oddslog {

// Whether a term may become a goal, as through call/N or maplist/2, so that the program may reach
// more than the predicates that it and its question name, which are the `used`.
bool may_call_terms(const Program& program, const HashSet<Signature>& used);

}  // namespace oddslog
