#pragma once

#include <span>
#include <string_view>

#include "base/function_ref.h"
#include "store/facts/fact_table.h"
#include "store/term/term_copier.h"

namespace oddslog {

// Passes on the rows from `first`, some at a time, with their terms put into another dictionary.
// There is a probability for each row. `expect` hears of a term's bytes a little before `intern`.
void copy_rows(
    const TermStore& terms, const FactTable& table, Row first, TermCopier::Intern intern,
    FunctionRef<void(std::span<const Term>, std::span<const double>)> take,
    FunctionRef<void(std::string_view)> expect = [](std::string_view) {});

}  // namespace oddslog
