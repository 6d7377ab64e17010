#pragma once

#include <optional>
#include <span>

#include "app/engine/call.h"
#include "grounding/bottom_up/matches.h"
#include "problem/lineage/lineage.h"
#include "problem/lineage/provenance.h"

namespace oddslog {

// The lineage of a program's targets, with no cycle through negation.
struct Grounding {
  Lineage lineage;
  Buffer<Match> matches;     // Without the instances that turned out false in every world.
  Buffer<Literal> literals;  // By match, with its target's negation applied.
  Provenance provenance;     // If asked for.
};

struct Recording {
  bool with_provenance = false;
  bool is_last = false;      // Nothing will read the given facts again, so they are freed.
  bool may_give_up = false;  // For these two, see PacedRecorder.
  bool is_retry = false;
};

// Evaluates `model.program` and records it; the model is then frozen. Fails if a negative cycle
// remains.
Grounding record_lineage(Materialisation& model, TermStore& terms, Recording recording,
                         const Call& context);

// For --stats.
std::string lineage_size_text(const Lineage& lineage);

}  // namespace oddslog
