#pragma once

#include "oddslog/proof.h"
#include "tasks/explain/best_proofs.h"
#include "tasks/explain/named_cone.h"

namespace oddslog::explaining {

// A derivation of the cone's first query, in the user's terms.
Proof proof_tree(const NamedCone& cone, const Derivation& derivation);

}  // namespace oddslog::explaining
