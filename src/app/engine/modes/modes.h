#pragma once

#include "app/engine/session.h"
#include "oddslog/modes.h"

// Each grounds a question and hands it to its task. Faults of the input are thrown, and so is a
// limit that leaves nothing to show.
namespace oddslog {

Optimum solve_mpe(Session& session, const Query& query, const Call& context);
Optimum solve_map(Session& session, const Query& query, const Call& context);
// The query has no goals.
Optimum solve_decisions(Session& session, const Query& query, const Call& context);
Samples draw_samples(Session& session, const Query& query, const SampleOptions& how,
                     const Call& context);
Learned learn_from(Session& session, const Examples& examples, const LearnOptions& how,
                   const Call& context);

}  // namespace oddslog
