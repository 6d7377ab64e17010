#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/hash_map.h"
#include "language/program/program.h"
#include "load/rdf/graph_notes.h"
#include "load/rdf/implicit_rules.h"
#include "load/rdf/triple_set.h"
#include "oddslog/facts.h"
#include "store/facts/database.h"

namespace oddslog {

// Reads RDF graphs into one model.
class GraphLoader {
 public:
  GraphLoader(Program& program, Database& database) : program_(program), database_(database) {}

  // Reads the files as one graph, at once. Triples become facts in the database, RDFS and OWL
  // axioms become the program's rules, and the classes and properties that the graph mentions are
  // declared. Its prefixes join the program's, which win. A fault in a file changes nothing.
  //
  // A triple of an earlier call counts once too. It cannot get another confidence any more, since
  // rules and facts have been made of it: that is an error.
  void load(const std::vector<std::string>& paths, const LoadOptions& options,
            const Context& context);

  // Adds only the prefixes at the top of the files, for a program that is read before them. Passes
  // over a pipe, and over any fault, which `load` will report.
  void load_prefixes(const std::vector<std::string>& paths, const LoadOptions& options,
                     const Context& context);

  // See ImplicitRules::supply.
  void prepare_question(const HashSet<Signature>& uses, bool may_use_any,
                        const std::vector<Term>& tables, const Context& context) {
    if (implicit_) implicit_->supply(uses, may_use_any, tables, context);
  }

  // Of the files that were read, for storing them.
  [[nodiscard]] const GraphNotes& notes() const { return notes_; }
  // Takes up the graphs in the database at `path`, whose facts count as triples of an earlier call.
  void restore(const std::string& path, const GraphNotes& notes, const Context& context);

 private:
  // Marks the triples that no earlier call added, and gives the others their probability.
  std::vector<bool> find_new_triples(TripleSet& graph, const Context& context);
  [[nodiscard]] Prefixes prefixes_with(const TripleSet& graph) const;

  // The fact that an earlier call made of the triple, by its probability.
  std::optional<double> earlier_probability(Signature predicate, const Term* cells);

  Program& program_;
  Database& database_;
  HashSet<std::string> identities_;  // Of the files that were read.
  HashSet<std::string> names_;
  GraphNotes notes_;
  std::optional<ImplicitRules> implicit_;  // Once there is a graph.
};

}  // namespace oddslog
