#pragma once

#include <string>

#include "property/sketch.h"
#include "support/dice.h"

namespace oddslog::sketch {

using test::Dice;

enum class Type { kNumber, kTerm };

// The variables of a clause, at one place in its body.
struct Scope {
  std::string bound;
  // Read while unbound, as by a negation. A head cannot have them, or its caller would decide
  // what the body means.
  std::string sensitive;
  std::string unused = "ABCDEFTU";

  // A constant, a variable or a compound. New variables appear only if `may_bind`, and are bound.
  std::string term(Dice& dice, Type type, bool may_bind);
  // A variable that is unbound, and is now bound; 0 if there is none left.
  char bind_new(Type type);
};

// A built-in or a unification that can run in `scope`, and binds new variables if it `may_bind`.
Literal random_builtin(Dice& dice, Scope& scope, bool may_bind);

// A call of library(lists) that can run in `scope`.
Literal random_list_goal(Dice& dice, Scope& scope, bool may_bind);

}  // namespace oddslog::sketch
