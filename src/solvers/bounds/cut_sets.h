#pragma once

#include <cstdint>

#include "base/budget.h"
#include "problem/lineage/lineage.h"

namespace oddslog::bounding {

// A lineage on the same choices whose one atom implies that the monotone `atom` fails. Its rules
// are minimal cut sets: choices whose failure is enough. They are found in sampled worlds, and
// mention no atom, so it does not matter how wide the rules that derive `atom` are.
Lineage sampled_cut_sets(const Lineage& lineage, AtomId atom, double seconds, std::uint64_t seed,
                         const Budget& budget);

}  // namespace oddslog::bounding
