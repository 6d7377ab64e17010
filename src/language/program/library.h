#pragma once

#include <string>

#include "store/term/term_store.h"

// The predicates that oddslog defines in its own language.
namespace oddslog {

// Every program has it: length/2, and a rule for each built-in, by which a query can name it.
std::string system_library();
std::string lists_library();

bool is_list_predicate(const TermStore& terms, Signature predicate);

}  // namespace oddslog
