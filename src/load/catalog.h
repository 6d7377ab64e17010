#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/function_ref.h"
#include "base/hash_map.h"
#include "language/program/program.h"
#include "load/column_roles.h"
#include "load/table_request.h"
#include "load/table_source.h"
#include "oddslog/facts.h"
#include "store/facts/database.h"

namespace oddslog {

// The tables that a model may read. Registering one reads no rows: a table is loaded when a query
// first reaches its predicate. The order of calls is add_*, set_uses, review, and then supplies
// and load as needed; sources may be added, and uses set, again between queries.
// After an Error from any member, the catalog and the database are as they were before the call.
class Catalog {
 public:
  Catalog(const Program& program, Database& database);
  ~Catalog();

  // An argument of --facts: a table, a folder, an SQLite file, PREDICATE=FILE or
  // PREDICATE/ARITY=FILE. Fails if there is no such file.
  void add_facts(const std::string& argument, const LoadOptions& options, const Context& context);
  void add_sources(TableSources tables, const Context& context);
  // The same for one file, whose columns the caller has read.
  void add_columns(const std::string& argument, std::vector<FactColumn> columns,
                   const LoadOptions& options, const Context& context);
  // csv_load or sqlite_load: every column is an argument and the facts are certain. The Source of
  // the directive must outlive the catalog.
  void add_directive(const DataDirective& directive, const LoadOptions& options,
                     const Context& context);
  // Appends the rows of a table in memory at once. Needs a column.
  void add_rows(Term predicate, std::span<const FactColumn> columns, const ColumnRoles& roles,
                const Context& context);

  // All signatures in heads, bodies, inline facts, and the present queries and evidence. They
  // settle the arity of each table that is not loaded yet. Replaces the uses set before.
  void set_uses(const HashSet<Signature>& uses);

  // Warns, once for each, of tables that nothing uses and of near names. Fails if --text or
  // --columns names no table. `is_defined` says whether rules or other facts define a used
  // predicate. If the program `may_use_any`, as through call/N, no table is known to be unused.
  void review(FunctionRef<bool(Signature)> is_defined, const Context& context,
              bool may_use_any = false);

  // Whether a table, loaded or not, gives facts of the predicate. Reads the first rows of the
  // tables of that name, and fails if the width of one does not settle its arity.
  bool supplies(Signature predicate, const Context& context);
  // The predicate names of all tables, for hints.
  [[nodiscard]] std::vector<Term> names() const;

  // Appends to the database those tables of the predicate that are not loaded yet, if there are
  // any. Rows keep the order of their files. Atomic for each request.
  void load(std::span<const TableRequest> requests, const Context& context);
  void load(const TableRequest& request, const Context& context) { load({&request, 1}, context); }
  // Loads, whole, every table whose predicate is used. The others wait for a use to give their
  // arity. Atomic for each predicate.
  void load_all(const Context& context);
  // Passes the rows of each table that is not loaded to `sink`, used or not, and first the empty
  // table. A table that nothing uses gets its arity from its content.
  void stream_unloaded(const RowSink& sink, const Context& context);

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace oddslog
