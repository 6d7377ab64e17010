#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "store/term/big_integer.h"
#include "store/term/term_store.h"

namespace oddslog {

// The value of an arithmetic expression. A float may be infinite, but is never NaN.
struct Number {
  bool is_float = false;
  std::int64_t integer = 0;
  double real = 0;
  BigInteger big;  // In place of `integer`, if and only if 64 bits cannot hold the value.

  static Number of_integer(std::int64_t value) { return {false, value}; }
  static Number of_integer(const BigInteger& value);
  static Number of_float(double value) { return {true, 0, value}; }
  // Nothing if the term is not a number.
  static std::optional<Number> of_term(const TermStore& terms, Term term) {
    const TermKind kind = terms.kind(term);
    if (kind == TermKind::kInteger) return of_integer(terms.integer_value(term));
    if (kind == TermKind::kFloat) return of_float(terms.real_value(term));
    if (kind == TermKind::kBigInteger) return of_integer(BigInteger::of_digits(terms.text(term)));
    return std::nullopt;
  }

  [[nodiscard]] bool is_big() const { return big.has_value(); }
  [[nodiscard]] double as_float() const {
    if (is_float) return real;
    return is_big() ? big.as_float() : static_cast<double>(integer);
  }
  // Needs a finite, whole value.
  [[nodiscard]] BigInteger as_big() const;
  [[nodiscard]] Term as_term(TermStore& terms) const {
    if (is_float) return terms.real(real);
    return is_big() ? terms.big_integer(big.digits()) : terms.integer(integer);
  }
  // A float to 15 significant digits, which hides the error of binary fractions.
  [[nodiscard]] Number rounded() const;
};

// The sum of the two decimals that the floats stand for. Where their signs differ, the sum of the
// floats themselves would bring the error of binary fractions into the leading digits.
double decimal_sum(double a, double b);

// By value, and exact also for integers that no float holds.
std::weak_ordering compare_numbers(const Number& a, const Number& b);

}  // namespace oddslog
