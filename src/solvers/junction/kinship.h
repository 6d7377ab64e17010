#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "problem/simplify/condensation.h"

namespace oddslog::junction {

// Guesses which components are the states of one variable, from how they are read. Two atoms are
// kin if they stand in the same place in otherwise equal bodies, for heads that are kin: that is
// how the rows of a conditional table spell out a parent's states. Gives, by component, the first
// of its kin. A wrong guess costs only time.
std::vector<std::uint32_t> find_kin(const Lineage& lineage, const Condensation& condensation,
                                    const Budget& budget);

}  // namespace oddslog::junction
