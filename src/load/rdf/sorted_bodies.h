#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

#include "base/context.h"
#include "base/function_ref.h"
#include "base/hash_map.h"
#include "language/program/clause.h"
#include "load/rdf/vocabulary.h"

// The ways in which a clause's body can hold of unnamed individuals.
namespace oddslog {

enum class Sort : std::uint8_t { kUnknown, kNamed, kUnnamed };

// A bit for each of the first arguments. The others are named.
using ArgumentMask = std::uint32_t;
inline constexpr std::size_t kMaskBits = 32;

constexpr bool has_bit(ArgumentMask mask, std::size_t argument) {
  return argument < kMaskBits && (mask >> argument & 1) != 0;
}

// For each predicate, the sets of arguments that can be unnamed together. The empty set is implied.
using KnownSorts = HashMap<Signature, std::set<ArgumentMask>>;

// One branch of each disjunction, and a sort for each variable in them.
struct SortedBody {
  std::vector<const Goal*> goals;
  std::vector<Sort> sorts;

  // The arguments that are unnamed.
  [[nodiscard]] ArgumentMask mask_of(const std::vector<Pattern>& arguments) const;
};

// Those with an unnamed variable that agree with what is `known`. Fails if there are too many.
std::vector<SortedBody> sorted_bodies(const Clause& clause, const KnownSorts& known,
                                      const Vocabulary& names, const Context& context);

// Leaves out those under a negation.
void for_each_call(const Conjunction& goals, FunctionRef<void(const Goal&)> visit);

}  // namespace oddslog
