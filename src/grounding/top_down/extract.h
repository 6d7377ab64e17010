#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "grounding/top_down/search.h"
#include "problem/lineage/provenance.h"

namespace oddslog::top_down {

// An answer to a root, with the root's negation applied. In each world, `surely` implies it, and it
// implies `possibly`. They are the same literal if all that it depends on has been grounded.
struct Instance {
  std::uint32_t root;
  Term atom;
  std::uint32_t variables;  // In the atom, numbered from 0.
  Literal surely;
  Literal possibly;
  bool is_sure;  // The atom is known to hold in every world.
};

// What a search has found, as a lineage without cycles through negation. It has kFalseAtom and
// kTrueAtom.
struct GroundPart {
  Lineage lineage;
  // Root by root. A ground root has one, even if it cannot hold.
  std::vector<Instance> instances;
  // By root, unless all its instances are listed: a literal that holds where another one does.
  std::vector<std::optional<Literal>> unlisted;
  Provenance provenance;  // If asked for.
};

// Fails if the search has finished and a cycle through negation remains.
GroundPart extract(const Search& search, bool with_provenance);

}  // namespace oddslog::top_down
