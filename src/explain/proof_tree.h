#pragma once

#include "explain/named_cone.h"
#include "explain/proof_search.h"
#include "oddslog/proof.h"

namespace oddslog::explaining {

// A derivation of the cone's first query, in the user's terms.
Proof proof_tree(const NamedCone& cone, const Derivation& derivation);

}  // namespace oddslog::explaining
