#pragma once

#include <span>

#include "base/source.h"
#include "language/builtin/number.h"
#include "store/term/pattern.h"

namespace oddslog {

// The value of an expression whose variables are all bound, to numbers or to further expressions.
// It is not rounded. Fails at `where` if there is none.
Number evaluate_expression(const TermStore& terms, const Pattern& expression,
                           std::span<const Term> bindings, const Span& where);

}  // namespace oddslog
