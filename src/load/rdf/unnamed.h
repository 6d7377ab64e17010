#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

#include "base/context.h"
#include "base/hash_map.h"
#include "language/program/program.h"
#include "load/rdf/vocabulary.h"

namespace oddslog {

// Gives existential axioms their meaning, by the Skolem chase (Marnette, PODS 2009): the value of
// the property P in the class C that X must have is the term unnamed(P,C,X).
//
// Such terms never enter a predicate that users can write. Each argument has a sort, named or
// unnamed, and each combination of sorts that can hold is a predicate of its own, defined by copies
// of the clauses. So no answer lists an unnamed individual, and a query with variables does not
// enumerate the chase, which may be endless: a copy reaches unnamed individuals only from those it
// has already, and magic sets make no more of them than it asks about.
//
// Nobody knows how many unnamed individuals there are, or from whom they differ. The variables of
// probabilistic clauses, negations and built-ins therefore stay named.
class UnnamedIndividuals {
 public:
  UnnamedIndividuals(Program& program, TermStore& terms) : program_(program), terms_(terms) {}

  // Adds the copies that the program's clauses need and do not have yet.
  void extend_program(const Context& context);

 private:
  class Extension;

  Program& program_;
  TermStore& terms_;
  std::size_t clauses_done_ = 0;
  HashSet<const Clause*> copies_;
  std::set<std::vector<std::uintptr_t>> copied_;  // What tells each copy from any other.
};

}  // namespace oddslog
