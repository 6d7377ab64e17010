#include "app/engine/data/fact_changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "app/engine/data/indexing.h"
#include "base/hash_map.h"
#include "language/syntax/writer.h"
#include "load/memory_table.h"

namespace oddslog {
namespace {

FactTable read_columns(Term name, std::span<const FactColumn> columns, const ColumnRoles& roles,
                       TermStore& terms, const Context& context) {
  FactTable rows({name, static_cast<std::uint32_t>(roles.arguments.size())});
  append_memory_table(fmt::format("<{}>", terms.text(name)), columns, roles, rows, terms, context);
  return rows;
}

// Null if there is none. Files that wait to be read may hold the facts that are to go.
FactTable* whole_table(Session& session, Signature predicate, const Context& context) {
  HashSet<Signature> used = session.uses();
  used.insert(predicate);
  session.register_tables(used, context, false);
  session.catalog.load({predicate}, context);
  return session.database.find(predicate);
}

std::vector<Row> rows_matching(FactTable& table, const FactTable& given, const Budget& budget) {
  std::vector<Row> rows;
  for (Row row = 0; row < given.size(); ++row) {
    budget.check();
    const std::vector<Row> found = table.rows_with(given.tuples().cells(row));
    rows.insert(rows.end(), found.begin(), found.end());
  }
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

}  // namespace

ColumnRoles roles_by_use(Term name, std::span<const FactColumn> columns,
                         std::optional<std::size_t> probability, const HashSet<Signature>& used,
                         const TermStore& terms) {
  const auto width = static_cast<std::uint32_t>(columns.size());
  if (probability && *probability >= width) {
    throw Error(ErrorKind::kUsage,
                {fmt::format("there is no column at position {}", *probability)});
  }
  const bool has_probability = !probability && used.contains({name, width - 1});
  if (has_probability && used.contains({name, width})) {
    throw Error(
        ErrorKind::kUsage,
        {.message = fmt::format("the program uses both {0}/{1} and {0}/{2}", terms.text(name),
                                width - 1, width),
         .hint = "name the probability column; for certain facts, add one that holds only 1"});
  }
  return memory_table_roles(columns, probability, has_probability);
}

void replace_facts_in(Session& session, std::string_view predicate,
                      std::span<const FactColumn> columns, std::optional<std::size_t> probability,
                      const Context& context) {
  if (columns.empty()) return session.add_facts(predicate, columns, probability, context);
  TermStore& terms = session.database.terms();
  const Term name = terms.atom(predicate);
  const FactTable given =
      read_columns(name, columns, roles_by_use(name, columns, probability, session.uses(), terms),
                   terms, context);
  FactTable* table = whole_table(session, given.signature(), context);
  if (table == nullptr) return session.add_facts(predicate, columns, probability, context);
  FactTable changed = table->without(rows_matching(*table, given, context.budget));
  changed.append(given, 0, given.size());
  *table = std::move(changed);
  index_tables(session.database, context);
}

std::size_t remove_facts_from(Session& session, std::string_view predicate,
                              std::span<const FactColumn> columns, const Context& context) {
  if (columns.empty()) return 0;
  TermStore& terms = session.database.terms();
  const Signature all{terms.atom(predicate), static_cast<std::uint32_t>(columns.size())};
  const HashSet<Signature> used = session.uses();
  // Rows that were added with a probability may be given again as they are.
  const bool has_probability = !used.contains(all) && used.contains({all.name, all.arity - 1});
  const FactTable given = read_columns(
      all.name, columns, memory_table_roles(columns, {}, has_probability), terms, context);
  FactTable* table = whole_table(session, given.signature(), context);
  if (table == nullptr) {
    context.warn({fmt::format("there are no facts of {} to remove",
                              signature_text(terms, given.signature()))});
    return 0;
  }
  const std::vector<Row> rows = rows_matching(*table, given, context.budget);
  if (rows.empty()) return 0;
  *table = table->without(rows);
  index_tables(session.database, context);
  return rows.size();
}

}  // namespace oddslog
