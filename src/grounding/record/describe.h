#pragma once

#include <string>

#include "grounding/record/assemble.h"
#include "problem/lineage/provenance.h"

namespace oddslog {

// Needs a numbering of only the used rows. Parameters come in the order of their files and lines.
Provenance describe_lineage(const Materialisation& model, const Numbering& numbering,
                            const Buffer<RuleOrigin>& origins, TermStore& terms,
                            const Budget& budget);

// For a cycle that `stratify` has found.
[[noreturn]] void fail_on_negative_cycle(std::span<const Literal> cycle, Span where,
                                         FunctionRef<Provenance::Atom(AtomId)> describe);

// The atom of a derived relation that has the id. Not for kFalseAtom or kTrueAtom.
GroundAtom ground_atom_of(const Materialisation& model, const Numbering& numbering, AtomId atom);

std::string atom_text(const Materialisation& model, GroundAtom atom, TermStore& terms);

}  // namespace oddslog
