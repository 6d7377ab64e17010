#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "store/facts/fact_table.h"
#include "store/file/snapshot.h"

namespace oddslog {

// What graphs give a model besides facts. A database holds it as the rows of '$graph'/3.
struct GraphNotes {
  struct Axioms {
    std::string name;
    std::string text;  // A program that declares the prefixes it uses.
  };

  std::vector<Axioms> axioms;         // One for each file.
  std::vector<Signature> predicates;  // Classes and properties.
  std::vector<Term> individuals;      // Those that the axioms name.
};

bool is_notes_table(const FactTable& table, const TermStore& terms);

FactTable notes_table(const GraphNotes& notes, TermStore& terms);

// With the ids of `terms`, and no axioms twice.
GraphNotes stored_notes(const std::shared_ptr<const odb::Snapshot>& snapshot, TermStore& terms);

}  // namespace oddslog
