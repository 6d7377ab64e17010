#include "grounding/bottom_up/draws.h"

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "grounding/rewrite/datalog.h"
#include "language/builtin/probability.h"

namespace oddslog {

Draws::Table::Table(const Clause& source)
    : clause(source),
      variables(grounded_variables(source)),
      keys(static_cast<std::uint32_t>(variables.size())),
      has_constant_probabilities(
          std::all_of(source.heads.begin(), source.heads.end(),
                      [](const Head& head) { return head.probability->is_constant(); })) {}

Draws::Table& Draws::table(const Clause& clause) {
  Table*& table = by_clause_[&clause];
  if (table == nullptr) table = &tables_.emplace_back(clause);
  return *table;
}

std::uint32_t Draws::draw(Table& table, const Term* key, TermStore& terms) {
  const Row row = table.keys.insert(key);
  if (row < table.first_choice.size()) return table.first_choice[row];

  const Clause& clause = table.clause;
  if (size() + clause.heads.size() > limits::kRows) fail(clause.where, "too many choices");
  if (table.has_constant_probabilities && row > 0) {
    const double* first = &probabilities_[table.first_choice[0]];
    group_.assign(first, first + clause.heads.size());
  } else {
    bindings_.assign(clause.variables.size(), kNoTerm);
    for (std::size_t i = 0; i < table.variables.size(); ++i) bindings_[table.variables[i]] = key[i];
    group_.clear();
    for (const Head& head : clause.heads) {
      group_.push_back(evaluate_probability(terms, *head.probability, bindings_, head.where));
    }
    // The reader has warned of constant probabilities.
    if (check_distribution(group_, clause.where) && !table.has_constant_probabilities &&
        !std::exchange(has_rescaled_, true)) {
      warning_ = rescaling_warning(clause.where);
    }
  }
  table.first_choice.push_back(static_cast<std::uint32_t>(size()));
  probabilities_.append(group_);
  return table.first_choice.back();
}

}  // namespace oddslog
