#pragma once

#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "base/context.h"
#include "language/program/program.h"
#include "oddslog/facts.h"
#include "store/facts/database.h"

namespace oddslog {

// Reads RDF graphs into one model.
class GraphLoader {
 public:
  GraphLoader(Program& program, Database& database) : program_(program), database_(database) {}

  // Reads the files as one graph, at once. Triples become facts in the database, RDFS and OWL 2 RL
  // axioms become the program's rules, and the classes and properties that the graph mentions are
  // declared. Call it after the program's files are read. A fault in a file changes nothing.
  //
  // A triple of an earlier call counts once too. It cannot get another confidence any more, since
  // rules and facts have been made of it: that is an error.
  void load(const std::vector<std::string>& paths, const LoadOptions& options,
            const Context& context);

 private:
  // The fact that an earlier call made of the triple, by its probability.
  std::optional<double> earlier_probability(Signature predicate, const Term* cells);

  Program& program_;
  Database& database_;
  std::unordered_set<std::string> identities_;  // Of the files that were read.
  std::unordered_set<std::string> names_;
};

}  // namespace oddslog
