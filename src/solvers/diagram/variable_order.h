#pragma once

#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"
#include "problem/lineage/structure.h"

// Orders for the variables of a BDD: the groups that the problem reads, by leader, top first.
namespace oddslog {

// Small parts first, so that joining a small part to a large one costs only the small one.
std::vector<ChoiceId> depth_first_order(const Problem& problem, const AtomComponents& components);

// With small frontiers, and what is read tends to come before its readers.
std::vector<ChoiceId> frontier_order(const Problem& problem, const AtomComponents& components,
                                     const Budget& budget);

}  // namespace oddslog
