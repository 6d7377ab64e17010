#pragma once

#include <string_view>
#include <vector>

#include "base/function_ref.h"
#include "base/hash_map.h"
#include "store/term/term_store.h"

namespace oddslog {

// Gives the terms of one store their ids in another dictionary, and remembers them.
class TermCopier {
 public:
  // Takes what TermStore::intern does. It must outlive the copier.
  using Intern = FunctionRef<Term(TermKind, std::string_view)>;

  TermCopier(const TermStore& from, Intern intern) : from_(from), intern_(intern) {}

  Term operator()(Term term) {
    if (is_small_integer(term)) return term;
    const auto known = copies_.find(term);
    return known != copies_.end() ? known->second : copy(term);
  }

 private:
  Term copy(Term term);

  const TermStore& from_;
  Intern intern_;
  HashMap<Term, Term> copies_;
  std::vector<Term> stack_;  // A list may be too long for recursion.
  std::vector<Term> words_;
};

}  // namespace oddslog
