#pragma once

#include <span>

#include "app/engine/session.h"
#include "grounding/rewrite/specialise.h"

namespace oddslog {

// An atom with a misspelt constant is false anyway, so observing that it is false silently does
// nothing. Warns of such observations about a name that neither a clause nor a loaded fact has.
void warn_of_idle_evidence(std::span<const Ask> observations, const Session& session,
                           const Context& context);

}  // namespace oddslog
