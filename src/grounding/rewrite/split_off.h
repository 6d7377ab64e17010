#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Replaces the atoms `begin` to `end` of the body by one of a new relation over the `shared`
// variables, and returns the rule that defines it. If any of them must wait for the goals before
// it, so must the new atom, and it is given their bindings.
Rule split_off(Datalog& datalog, Rule& rule, std::size_t begin, std::size_t end,
               const std::vector<std::uint32_t>& shared);

}  // namespace oddslog
