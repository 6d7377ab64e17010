#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "store/term/term_store.h"

namespace oddslog {

// The value of an arithmetic expression. A float may be infinite, but is never NaN.
struct Number {
  bool is_float = false;
  std::int64_t integer = 0;
  double real = 0;

  static Number of_integer(std::int64_t value) { return {false, value}; }
  static Number of_float(double value) { return {true, 0, value}; }
  // Nothing if the term is not a number.
  static std::optional<Number> of_term(const TermStore& terms, Term term) {
    const TermKind kind = terms.kind(term);
    if (kind == TermKind::kInteger) return of_integer(terms.integer_value(term));
    if (kind == TermKind::kFloat) return of_float(terms.real_value(term));
    return std::nullopt;
  }

  [[nodiscard]] double as_float() const { return is_float ? real : static_cast<double>(integer); }
  [[nodiscard]] Term as_term(TermStore& terms) const {
    return is_float ? terms.real(real) : terms.integer(integer);
  }
  // A float to 15 significant digits, which hides the error of binary fractions.
  [[nodiscard]] Number rounded() const;
};

// The sum of the two decimals that the floats stand for. Where their signs differ, the sum of the
// floats themselves would bring the error of binary fractions into the leading digits.
double decimal_sum(double a, double b);

// By value, and exact also for integers that no float holds.
std::weak_ordering compare_numbers(Number a, Number b);

}  // namespace oddslog
