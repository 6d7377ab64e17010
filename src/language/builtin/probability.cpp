#include "language/builtin/probability.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "language/builtin/arithmetic.h"
#include "language/syntax/writer.h"

namespace oddslog {

double evaluate_probability(TermStore& terms, const Pattern& expression,
                            std::span<const Term> bindings, const Span& where) {
  // As left by 1-0.7-0.2-0.1, whose true value is on the boundary.
  constexpr double kRounding = 1e-14;
  const Number number = evaluate_expression(terms, expression, bindings, where);
  const double value = number.as_float();
  if (value < -kRounding || value > 1 + kRounding) {
    fail(where, fmt::format("the probability {} is not between 0 and 1",
                            cite_term(terms, number.rounded().as_term(terms))));
  }
  return std::clamp(value, 0.0, 1.0);
}

bool check_distribution(std::span<double> probabilities, const Span& where) {
  constexpr double kDoubleRounding = 1e-9;
  constexpr double kSingleRounding = 8 * std::numeric_limits<float>::epsilon();
  const double total = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
  if (total > 1 + kSingleRounding) {
    fail(where,
         fmt::format("the probabilities of this disjunction add up to {:.12g}, more than 1", total),
         "at most one alternative holds; write independent ones as separate clauses");
  }
  for (double& probability : probabilities) probability /= std::max(1.0, total);
  return total > 1 + kDoubleRounding;
}

Diagnostic rescaling_warning(const Span& where) {
  return diagnose(where, "the probabilities of this disjunction add up to just over 1",
                  "that is taken for rounding: it is scaled to 1, and so are any others like it");
}

}  // namespace oddslog
