#pragma once

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Removes the body atoms that their neighbours imply, and the rules that other rules imply (Sagiv,
// "Optimizing Datalog programs", 1988). Ontologies are full of both: whoever teaches is faculty,
// and what is taught is a course.
//
// Only certain rules serve as reasons, so the new program has the same least model on any facts,
// and thus in every world. Choices that cannot matter drop out of the lineage.
void minimise_rules(Datalog& datalog);

// Where a relation's one rule only renames another or permutes its columns, reads that other.
void unfold_renamings(Datalog& datalog);

}  // namespace oddslog
