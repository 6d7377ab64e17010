#pragma once

#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/predicates.h"
#include "grounding/rewrite/variable_set.h"
#include "language/builtin/builtin.h"

namespace oddslog {

ArgumentSet bound_arguments(const std::vector<Pattern>& arguments, const VariableSet& bound);
bool can_run(const Builtin& builtin, ArgumentSet bound);

// Finds the modeless predicates: those whose rules mean the same whatever a call binds. All calls
// of one share a relation, as in Datalog. Any other predicate has a head variable that its body
// leaves unbound, or reads (in a negation, a test or arithmetic) before binding it, and gets a
// relation for each way that it is called.
class Modes {
 public:
  explicit Modes(Predicates& predicates) : predicates_(predicates) {}

  bool is_modeless(const Predicate& predicate);

 private:
  Predicates& predicates_;
  HashMap<const Predicate*, bool> modeless_;
};

}  // namespace oddslog
