#include "load/rdf/graph_notes.h"

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "store/file/stored_table.h"
#include "store/term/term_copier.h"

namespace oddslog {
namespace {

// These names are part of the format of a database.
constexpr std::string_view kNotesTable = "$graph";
constexpr std::string_view kAxiomsNote = "axioms";
constexpr std::string_view kPredicateNote = "predicate";
constexpr std::string_view kIndividualNote = "individual";

}  // namespace

bool is_notes_table(const FactTable& table, const TermStore& terms) {
  return table.signature().arity == 3 && terms.text(table.signature().name) == kNotesTable;
}

FactTable notes_table(const GraphNotes& notes, TermStore& terms) {
  FactTable table({terms.atom(kNotesTable), 3});
  const auto add = [&](std::string_view kind, Term first, Term second) {
    const std::array cells = {terms.atom(kind), first, second};
    if (table.rows_with(cells.data()).empty()) table.append(1, cells, {}, "", 0);
  };
  for (const auto& [name, text] : notes.axioms)
    add(kAxiomsNote, terms.atom(name), terms.atom(text));
  for (const auto [name, arity] : notes.predicates) add(kPredicateNote, name, small_integer(arity));
  for (const Term name : notes.individuals) add(kIndividualNote, name, terms.nil());
  return table;
}

GraphNotes stored_notes(const std::shared_ptr<const odb::Snapshot>& snapshot, TermStore& terms) {
  GraphNotes notes;
  const odb::Table* table = snapshot->table({snapshot->find(TermKind::kAtom, kNotesTable), 3});
  if (table == nullptr) return notes;
  const TermStore stored(snapshot);
  const auto intern = [&](TermKind kind, std::string_view bytes) {
    return terms.intern(kind, bytes);
  };
  TermCopier copy(stored, intern);
  const auto atom = [&](Term term) {
    if (stored.kind(term) != TermKind::kAtom) snapshot->fail("a note on a graph is malformed");
    return term;
  };
  const odb::StoredTable rows(snapshot, *table);
  for (Row row = 0; row < rows.summary.rows; ++row) {
    const Term* cells = rows.cells(row);
    const std::string_view kind = stored.text(atom(cells[0]));
    if (kind == kAxiomsNote) {
      const std::string text(stored.text(atom(cells[2])));
      if (std::ranges::count(notes.axioms, text, &GraphNotes::Axioms::text) > 0) continue;
      notes.axioms.push_back({std::string(stored.text(atom(cells[1]))), text});
    } else if (kind == kPredicateNote && cells[2] >= small_integer(1) &&
               cells[2] <= small_integer(limits::kArity)) {
      notes.predicates.push_back(
          {copy(atom(cells[1])), static_cast<std::uint32_t>(small_integer_value(cells[2]))});
    } else if (kind == kIndividualNote) {
      notes.individuals.push_back(copy(cells[1]));
    } else {
      snapshot->fail("a note on a graph is malformed");
    }
  }
  return notes;
}

}  // namespace oddslog
