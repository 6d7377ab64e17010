#pragma once

#include <cstdint>
#include <optional>

#include "base/function_ref.h"
#include "language/program/clause.h"

namespace oddslog {

// Where a collected list is only counted, summed or searched for an extreme, lets the collection
// fold its items itself. Uncertain items then make a polynomial number of values, and not an
// exponential number of lists. `is_library` says whether a predicate has the library's meaning.
//
// Returns the new body, or nothing if the clause collects nothing. Its new variables are numbered
// from `variable_count`, which grows.
std::optional<Conjunction> fuse_lists(const Clause& clause, const TermStore& terms,
                                      FunctionRef<bool(Signature)> is_library,
                                      std::uint32_t& variable_count);

}  // namespace oddslog
