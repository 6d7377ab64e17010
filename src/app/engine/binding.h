#pragma once

#include <span>
#include <vector>

#include "base/context.h"
#include "base/function_ref.h"
#include "language/program/clause.h"
#include "oddslog/facts.h"
#include "store/facts/fact_table.h"

namespace oddslog {

// Rows of values for the variables of goals, as in Query::bind.
class Binding {
 public:
  Binding(std::span<const FactColumn> columns, TermStore& terms, const Context& context);

  // Visits, for each row, a term for each of the goal's variables, which may be that variable. If
  // the rows bind none of them, it visits once, with no terms.
  void for_each_instance(const Request& goal, FunctionRef<void(std::span<const Term>)> visit);
  // Fails if a column is named for no variable of those goals.
  void require_all_used() const;

 private:
  std::span<const FactColumn> columns_;
  TermStore& terms_;
  FactTable rows_;
  std::vector<bool> is_used_;
};

}  // namespace oddslog
