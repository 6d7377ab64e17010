#pragma once

#include <cstdint>
#include <deque>

#include "base/context.h"
#include "grounding/record/numbering.h"
#include "grounding/record/recorder.h"
#include "problem/lineage/lineage.h"

namespace oddslog {

// The instance that a rule of the lineage was made from. The rule of kTrueAtom has no log.
struct RuleOrigin {
  const InstanceLog* log;
  std::uint32_t instance;
};

// Adds a log for each traced complement. Only now is it known which negated atoms can hold.
void log_complements(const Materialisation& model, std::deque<InstanceLog>& logs);

// Groups the logged instances by head. Empties the logs as it goes, unless `origins` is wanted.
Lineage assemble_lineage(const Materialisation& model, std::deque<InstanceLog>& logs,
                         const Numbering& numbering, Buffer<RuleOrigin>* origins,
                         const Context& context);

}  // namespace oddslog
