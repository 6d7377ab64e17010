#pragma once

#include <cstdint>

#include "base/hash_map.h"
#include "problem/lineage/lineage.h"
#include "solvers/bounds/interval.h"
#include "solvers/bounds/trunks.h"

namespace oddslog::bounding {

// Something that a relaxation may keep or leave out.
enum class Link : std::uint64_t { kNone = UINT64_MAX };

// One place in a body, for the lower or the upper copy of its head. `place` points into
// `lineage.literals`.
inline Link body_link(const Lineage& lineage, const Literal& place, Side side) {
  return make_id<Link>(4 * static_cast<std::size_t>(&place - lineage.literals.data()) + raw(side));
}

// An atom's place among the inner atoms of its trunk; see `relax`.
inline Link inner_link(AtomId atom) { return make_id<Link>(4 * std::size_t{raw(atom)} + 2); }

// What to keep of a lineage. Any selection gives valid bounds; a good one gives tight ones.
struct LinkSelection {
  static constexpr float kCut = -1;

  // How much the bound would lose without the link, or kCut. A link that is not listed is kept if
  // it leads to a choice, and cut otherwise.
  HashMap<Link, float> weights;
  // The trunks whose outer atoms are merged into one, if any.
  HashSet<std::uint32_t> merged;
  const Trunks* trunks = nullptr;
};

}  // namespace oddslog::bounding
