#pragma once

#include <vector>

#include "grounding/rewrite/datalog.h"
#include "load/table_request.h"

namespace oddslog {

// For each kFacts relation, in order, a request for its table. With `only_what_is_read`, it leaves
// out the rows that no rule's constants select and the columns whose values no rule looks at.
std::vector<TableRequest> table_needs(const Datalog& datalog, bool only_what_is_read);

}  // namespace oddslog
