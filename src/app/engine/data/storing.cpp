#include "app/engine/data/storing.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "base/hash_map.h"
#include "language/program/reader.h"
#include "load/mined/triples.h"
#include "load/rdf/graph_notes.h"
#include "load/rdf/vocabulary.h"
#include "load/stored_source.h"
#include "load/table_finder.h"
#include "store/file/roots.h"
#include "store/file/transaction.h"

namespace oddslog {
namespace {

using odb::Transaction;
using TableSizes = HashMap<Signature, Row>;

// A session numbers the graphs that it reads, to tell their blank nodes apart. Other sessions use
// the same numbers, so a stored node gets a name that none of them will make.
class BlankNodes {
 public:
  explicit BlankNodes(const GraphLoader& graphs) {
    if (graphs.notes().axioms.empty()) return;
    std::random_device random;
    from_ = fmt::format("{}g", kBlankPrefix);
    to_ = fmt::format("{}s{:08x}{:08x}g", kBlankPrefix, random(), random());
  }

  [[nodiscard]] odb::Renaming renaming() const { return {from_, to_}; }

  [[nodiscard]] std::string rename_in(std::string rules) const {
    for (std::size_t at = 0; !from_.empty() && (at = rules.find('\'' + from_, at)) != rules.npos;) {
      rules.replace(++at, from_.size(), to_);
    }
    return rules;
  }

 private:
  std::string from_;
  std::string to_;
};

void open_database(Session& session, const std::string& path, const Context& context) {
  const std::string identity = file_identity(path);
  if (session.database_files.contains(identity)) {
    return context.warn({"the database is given twice, and read once", {path}});
  }
  const std::shared_ptr<const odb::Snapshot> snapshot = odb::Snapshot::open(path);
  if (session.database.terms().is_fresh()) {
    odb::attach(snapshot, session.database);
  } else {
    session.catalog.add_sources(open_stored_tables(snapshot), context);
  }
  session.database_files.emplace(identity, snapshot->root().last.checksum);
  session.graphs.restore(path, stored_notes(snapshot, session.database.terms()), context);
}

// All the rows that the session has not loaded.
void stream_tables(Session& session, const FactSources& sources, const RowSink& sink,
                   const Context& context) {
  session.catalog.stream_unloaded(sink, context);
  HashSet<std::string> identities;
  for (const std::string& path : sources.triples) {
    if (identities.insert(file_identity(path)).second) {
      stream_triples(path, sources.how, sink, context);
    } else {
      context.warn({"the table is given twice, and read once", {path}});
    }
  }
}

void store_facts(Session& session, const TableSizes& before, const FactSources& sources,
                 Transaction& transaction, const Context& context) {
  TermStore& terms = session.database.terms();
  const BlankNodes blank_nodes(session.graphs);
  for (const FactTable& table : session.database.tables()) {
    const auto old = before.find(table.signature());
    if (old != before.end() && old->second == table.size()) continue;
    transaction.add(terms, table, old == before.end() ? 0 : old->second, blank_nodes.renaming());
  }
  stream_tables(
      session, sources,
      [&](const TermStore& own_terms, const FactTable& rows) {
        transaction.add(own_terms, rows, 0, blank_nodes.renaming());
      },
      context);
  if (GraphNotes notes = session.graphs.notes(); !notes.axioms.empty()) {
    for (GraphNotes::Axioms& axioms : notes.axioms)
      axioms.text = blank_nodes.rename_in(axioms.text);
    transaction.add(terms, notes_table(notes, terms), 0, blank_nodes.renaming());
  }
  transaction.commit();
}

// Reads programs and graphs, and registers tables, in a session that has the database: its tables
// settle arities, and its triples count once. Returns the sizes of the tables before the graphs.
TableSizes read_sources(Session& session, const Transaction& transaction,
                        const FactSources& sources, const Context& context) {
  odb::attach(transaction.snapshot(), session.database);
  session.graphs.restore(transaction.snapshot()->path(), {}, context);
  session.graphs.load_prefixes(sources.graphs, sources.how, context);
  for (const std::string& path : sources.programs) {
    read_program_file(session.program, session.database, path, context, sources.how.encoding);
  }
  TableSizes before;
  for (const FactTable& table : session.database.tables()) before[table.signature()] = table.size();
  if (!sources.graphs.empty()) session.graphs.load(sources.graphs, sources.how, context);
  // What is said of the triples would otherwise name no table.
  LoadOptions how = sources.how;
  const auto is_of_triples = [&](const std::string& value) {
    return !sources.triples.empty() && value.starts_with("triples:");
  };
  std::erase_if(how.text, is_of_triples);
  std::erase_if(how.columns, is_of_triples);
  add_fact_files(session, sources.facts, how, context);
  session.catalog.set_uses(session.uses());
  return before;
}

}  // namespace

void add_fact_files(Session& session, std::vector<std::string> sources, const LoadOptions& how,
                    const Context& context) {
  const auto tables = std::stable_partition(sources.begin(), sources.end(), odb::is_database_file);
  std::for_each(sources.begin(), tables,
                [&](const std::string& path) { open_database(session, path, context); });
  std::for_each(tables, sources.end(),
                [&](const std::string& path) { session.catalog.add_facts(path, how, context); });
}

void save_database(Session& session, const std::string& path, const Context& context) {
  Transaction transaction(path, Transaction::Mode::kReplace, context);
  session.register_tables(session.uses(), context, false);
  store_facts(session, {}, {}, transaction, context);
}

void add_to_database(const std::string& path, const FactSources& sources, const Context& context) {
  Transaction transaction(path, Transaction::Mode::kChangeOrCreate, context);
  Session session;
  store_facts(session, read_sources(session, transaction, sources, context), sources, transaction,
              context);
}

void remove_from_database(const std::string& path, const FactSources& sources,
                          const Context& context) {
  if (!sources.graphs.empty()) {
    throw Error(ErrorKind::kUsage,
                {.message = "a graph cannot be removed, since its axioms have become rules",
                 .hint = "remove its facts with --facts, or build the database again"});
  }
  Transaction transaction(path, Transaction::Mode::kChange, context);
  Session session;
  std::uint64_t absent = 0;
  read_sources(session, transaction, sources, context);
  stream_tables(
      session, sources,
      [&](const TermStore& terms, const FactTable& rows) {
        absent += transaction.remove(terms, rows);
      },
      context);
  transaction.commit();
  if (absent == 0) return;
  context.warn({fmt::format("{} of the rows {} no fact to remove", absent,
                            absent == 1 ? "matches" : "match"),
                {path}});
}

}  // namespace oddslog
