#pragma once

#include <string>
#include <vector>

#include "base/context.h"
#include "load/rdf/rule_writer.h"
#include "load/rdf/triple_set.h"

namespace oddslog {

struct SkippedAxiom {
  Row row;
  std::string reason;
  bool in_part;  // It still gave some rules.
};

struct Ontology {
  std::vector<std::string> programs;  // The rules of each file, as program text.
  std::size_t rule_count = 0;
  std::vector<SkippedAxiom> skipped;
  std::vector<Signature> mentioned;  // Classes and properties; they may repeat.
  std::vector<Term> individuals;     // Those that rules name.
};

// Turns the RDFS, OWL 2 RL and existential axioms of a graph into rules.
Ontology translate_axioms(const TripleSet& graph, const TermStore& terms, const Prefixes& prefixes,
                          const Context& context);

}  // namespace oddslog
