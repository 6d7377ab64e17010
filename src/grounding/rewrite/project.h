#pragma once

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Removes the columns of derived relations whose values nothing looks at (Ramakrishnan, Beeri and
// Krishnamurthy, "Optimizing existential Datalog queries", 1988). An atom then stands for the
// disjunction of those that it replaces, which is all that its readers asked. Choices keep their
// keys, so every world keeps its answers. A wide relation whose readers need quite different
// columns is copied for each.
void project_unread_columns(Datalog& datalog);

}  // namespace oddslog
