#include "app/engine/binding.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "load/memory_table.h"

namespace oddslog {

Binding::Binding(std::span<const FactColumn> columns, TermStore& terms, const Context& context)
    : columns_(columns),
      terms_(terms),
      rows_({terms.nil(), static_cast<std::uint32_t>(columns.size())}),
      is_used_(columns.size()) {
  if (columns.empty()) return;
  append_memory_table("<bind>", columns, memory_table_roles(columns, {}, false), rows_, terms,
                      context);
}

void Binding::for_each_instance(const Request& goal,
                                FunctionRef<void(std::span<const Term>)> visit) {
  std::vector<Term> values;
  std::vector<std::pair<std::size_t, std::size_t>> column_of_variable;
  for (std::uint32_t variable = 0; variable < goal.variables.size(); ++variable) {
    values.push_back(terms_.variable(variable));
    const auto column = std::ranges::find(columns_, goal.variables[variable], &FactColumn::name);
    if (column == columns_.end() || column->name == "_") continue;
    column_of_variable.emplace_back(variable, column - columns_.begin());
    is_used_[column - columns_.begin()] = true;
  }
  if (column_of_variable.empty()) return visit({});
  for (Row row = 0; row < rows_.size(); ++row) {
    for (const auto& [variable, column] : column_of_variable)
      values[variable] = rows_.tuples()[row][column];
    visit(values);
  }
}

void Binding::require_all_used() const {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (is_used_[i]) continue;
    throw Error(ErrorKind::kUsage,
                {.message = fmt::format("bind has values for {}, which is no variable of a goal",
                                        columns_[i].name)});
  }
}

}  // namespace oddslog
