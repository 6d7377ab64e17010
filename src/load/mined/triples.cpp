#include "load/mined/triples.h"

#include <fmt/core.h>

#include <array>
#include <deque>

#include "base/hash_map.h"
#include "language/syntax/writer.h"
#include "load/memory_table.h"
#include "load/row_audit.h"
#include "load/table_finder.h"
#include "load/table_source.h"
#include "load/table_transaction.h"
#include "store/facts/copy_rows.h"

namespace oddslog {
namespace {

constexpr const char* kTriplesName = "triples";
constexpr std::uint32_t kTripleArity = 3;
constexpr const char* kTriplesHint =
    "a row has a subject, a relation, an object and perhaps a probability";

void spread_over_relations(const FactTable& triples, Database& database, const Context& context) {
  TermStore& terms = database.terms();
  RowAudit(terms).check(triples, 0, true, context);
  std::deque<TableTransaction> transactions;
  HashMap<Term, FactTable*> tables;
  for (Row row = 0; row < triples.size(); ++row) {
    context.budget.check();
    const Term* cells = triples.tuples().cells(row);
    const bool is_name = terms.kind(cells[1]) == TermKind::kAtom;
    const Term name = is_name ? cells[1] : terms.atom(term_text(terms, cells[1]));
    const Location where = triples.origin(row);
    FactTable*& table = tables[name];
    if (table == nullptr) {
      if (terms.text(name).empty()) {
        throw Error(ErrorKind::kInput, {"the relation is empty", where, {}, kTriplesHint});
      }
      table = &transactions.emplace_back(database, Signature{name, 2}).table();
    }
    const double probability = triples.probability(row);
    table->append(1, std::array{cells[0], cells[2]}, {&probability, triples.is_certain() ? 0U : 1U},
                  where.file, where.line);
  }
  for (TableTransaction& transaction : transactions) transaction.keep();
}

std::unique_ptr<TableSource> open_triples(const std::string& path, const LoadOptions& options,
                                          const Context& context) {
  TableSpec spec{
      .path = path, .predicate = kTriplesName, .arity = kTripleArity, .options = options};
  // The names of relations keep their text.
  if (chosen_columns(spec).empty()) spec.options.text.push_back(fmt::format("{}:2", kTriplesName));
  std::unique_ptr<TableSource> source = open_text_table(std::move(spec));
  try {
    source->settle({}, context);
  } catch (const Error& error) {
    Diagnostic said = error.diagnostic();
    if (said.hint.find("--facts") == std::string::npos) throw;
    said.hint = fmt::format("{}; --columns {}:S,R,O chooses them", kTriplesHint, kTriplesName);
    throw Error(error.kind(), said);
  }
  context.progress("reading " + source->name());
  return source;
}

}  // namespace

void load_triples(const std::string& path, const LoadOptions& options, Program& program,
                  Database& database, const Context& context) {
  const std::string identity = "triples " + file_identity(path);
  if (program.memory.included.contains(identity)) {
    return context.warn({"the table is given twice, and read once", {path}});
  }
  const std::unique_ptr<TableSource> source = open_triples(path, options, context);
  FactTable triples({database.terms().atom(kTriplesName), kTripleArity});
  source->load({triples.signature()}, triples, database.terms(), context);
  spread_over_relations(triples, database, context);
  program.memory.included.insert(identity);
}

void stream_triples(const std::string& path, const LoadOptions& options, const RowSink& sink,
                    const Context& context) {
  const auto spread = [&](const TermStore& terms, const FactTable& rows) {
    Database batch;
    FactTable triples({batch.terms().atom(kTriplesName), kTripleArity});
    const auto intern = [&](TermKind kind, std::string_view bytes) {
      return batch.terms().intern(kind, bytes);
    };
    copy_rows(terms, rows, 0, intern, [&](auto cells, auto probabilities) {
      triples.append(probabilities.size(), cells,
                     rows.is_certain() ? probabilities.first(0) : probabilities, path, 0);
    });
    spread_over_relations(triples, batch, context);
    for (const FactTable& table : batch.tables()) sink(batch.terms(), table);
  };
  TermStore terms;
  FactTable none({terms.atom(kTriplesName), kTripleArity});
  open_triples(path, options, context)
      ->load({.predicate = none.signature(), .sink = spread}, none, terms, context);
}

void load_triples(std::span<const FactColumn> columns, std::optional<std::size_t> probability,
                  Database& database, const Context& context) {
  if (columns.empty()) return;
  const std::string name = fmt::format("<{}>", kTriplesName);
  const bool has_probability = probability || columns.size() > kTripleArity;
  if (columns.size() != kTripleArity + (has_probability ? 1 : 0) || probability >= columns.size()) {
    throw Error(ErrorKind::kInput, {fmt::format("these {} columns are no triples", columns.size()),
                                    Location{name},
                                    {},
                                    kTriplesHint});
  }
  FactTable triples({database.terms().atom(kTriplesName), kTripleArity});
  append_memory_table(name, columns, memory_table_roles(columns, probability, has_probability),
                      triples, database.terms(), context);
  spread_over_relations(triples, database, context);
}

}  // namespace oddslog
