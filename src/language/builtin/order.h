#pragma once

#include <compare>

#include "store/term/term_store.h"

namespace oddslog {

// The standard order of terms: variables, numbers by value (a float before the equal integer),
// strings, atoms, then compounds by arity, name and arguments. It does not depend on the ids.
std::strong_ordering compare_terms(const TermStore& terms, Term a, Term b);

}  // namespace oddslog
