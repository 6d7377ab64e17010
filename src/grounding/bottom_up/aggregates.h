#pragma once

#include "base/budget.h"
#include "grounding/bottom_up/extension.h"

namespace oddslog {

// Adds the atoms of a kAggregate relation for the rows of its source from `first_solution` on, and
// for those of its demand from `first_demand` on. Needs the source complete for these demands; it
// has no solutions for any others, so no group gets a row later.
void fold_groups(Materialisation& model, RelationId aggregate, Row first_solution, Row first_demand,
                 TermStore& terms, const Budget& budget);

}  // namespace oddslog
