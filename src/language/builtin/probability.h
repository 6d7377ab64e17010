#pragma once

#include <span>

#include "base/source.h"
#include "store/term/pattern.h"

namespace oddslog {

// The value of the arithmetic expression before a `::`, whose variables are all bound. Fails at
// `where` unless it is a number from 0 to 1.
double evaluate_probability(TermStore& terms, const Pattern& expression,
                            std::span<const Term> bindings, const Span& where);

// Fails at `where` if the alternatives of one disjunction add up to more than 1. An excess that
// is only rounding is scaled away. Returns whether it was that of single precision, which deserves
// the warning.
bool check_distribution(std::span<double> probabilities, const Span& where);
Diagnostic rescaling_warning(const Span& where);

}  // namespace oddslog
