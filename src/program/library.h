#pragma once

#include <string_view>

#include "term/term_store.h"

// The predicates that oddslog defines in its own language.
namespace oddslog {

struct Library {
  std::string_view name;
  std::string_view text;
};

// Every program has it.
extern const Library kSystemLibrary;
extern const Library kListsLibrary;

bool is_list_predicate(const TermStore& terms, Signature predicate);

}  // namespace oddslog
