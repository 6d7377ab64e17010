#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "app/engine/session.h"
#include "base/hash_map.h"
#include "load/column_roles.h"

// Facts from columns in memory. A change is made whole or not at all.
namespace oddslog {

// Without a `probability` column, the predicates that are `used` decide if there is one. Needs a
// column.
ColumnRoles roles_by_use(Term name, std::span<const FactColumn> columns,
                         std::optional<std::size_t> probability, const HashSet<Signature>& used,
                         const TermStore& terms);

// Removes the facts with the arguments of a row, and then adds the rows.
void replace_facts_in(Session& session, std::string_view predicate,
                      std::span<const FactColumn> columns, std::optional<std::size_t> probability,
                      const Context& context);

// Returns how many there were.
std::size_t remove_facts_from(Session& session, std::string_view predicate,
                              std::span<const FactColumn> columns, const Context& context);

}  // namespace oddslog
