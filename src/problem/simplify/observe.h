#pragma once

#include "base/budget.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// Takes a simplified problem further by what its evidence says: a choice that the evidence decides
// becomes certain, and an observed atom becomes a constant for the rules that read it. The answers
// stay the same, and the evidence stays possible or impossible; a part of it alone may not.
Problem observed(Problem simple, const Budget& budget);

}  // namespace oddslog
