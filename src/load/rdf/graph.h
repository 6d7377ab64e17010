#pragma once

#include <string>
#include <vector>

#include "base/context.h"
#include "oddslog/facts.h"
#include "program/program.h"
#include "store/database.h"

namespace oddslog {

// Reads the files as one RDF graph, at once. Triples become facts in `database`, RDFS and OWL 2 RL
// axioms become clauses in `program.rules`, and the classes and properties that the graph mentions
// go into `program.declared`. Call it after the program's files are read, with all the graphs:
// axioms and confidences may be spread over them. A fault in a file changes nothing.
void load_graphs(const std::vector<std::string>& paths, const LoadOptions& options,
                 Program& program, Database& database, const Context& context);

}  // namespace oddslog
