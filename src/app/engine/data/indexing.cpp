#include "app/engine/data/indexing.h"

#include <algorithm>

namespace oddslog {

void index_tables(Database& database, const Context& context) {
  constexpr Row kLargeTable = 2000;
  constexpr std::uint32_t kNarrowTable = 3;
  std::vector<FactTable*> tables;
  for (const FactTable& table : database.tables()) {
    if (table.size() >= kLargeTable) tables.push_back(database.find(table.signature()));
  }
  std::sort(tables.begin(), tables.end(), [](auto* a, auto* b) { return a->size() > b->size(); });
  try {
    context.workers.for_each(tables.size(), [&](std::size_t i, unsigned) {
      FactTable& table = *tables[i];
      const std::uint32_t arity = table.signature().arity;
      table.census().copies(table.tuples());
      for (std::uint32_t column = 0; column < arity; ++column) {
        context.budget.check();
        table.census().of(table.tuples(), column);
        if (arity <= kNarrowTable)
          table.indexes().on({column}).update(table.tuples(), table.size());
      }
    });
  } catch (const Error& error) {
    if (!is_stop(error)) throw;
  }
}

}  // namespace oddslog
