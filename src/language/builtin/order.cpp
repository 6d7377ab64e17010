#include "language/builtin/order.h"

#include <algorithm>

#include "language/builtin/number.h"

namespace oddslog {
namespace {

int standard_rank(TermKind kind) {
  switch (kind) {
    case TermKind::kVariable:
      return 0;
    case TermKind::kFloat:
    case TermKind::kInteger:
    case TermKind::kBigInteger:
      return 1;
    case TermKind::kString:
      return 2;
    case TermKind::kAtom:
      return 3;
    case TermKind::kCompound:
      break;
  }
  return 4;
}

}  // namespace

// Equal subterms have equal ids, so the first pair of arguments that differ decides.
std::strong_ordering compare_terms(const TermStore& terms, Term a, Term b) {
  while (a != b) {
    const TermKind kind = terms.kind(a);
    const auto by_rank = standard_rank(kind) <=> standard_rank(terms.kind(b));
    if (std::is_neq(by_rank)) return by_rank;
    if (kind == TermKind::kAtom || kind == TermKind::kString) {
      return terms.text(a) <=> terms.text(b);
    }
    if (kind == TermKind::kVariable) return terms.variable_number(a) <=> terms.variable_number(b);
    if (kind != TermKind::kCompound) {
      const auto by_value = compare_numbers(*Number::of_term(terms, a), *Number::of_term(terms, b));
      const bool less = std::is_eq(by_value) ? kind == TermKind::kFloat : std::is_lt(by_value);
      return less ? std::strong_ordering::less : std::strong_ordering::greater;
    }
    const std::span<const Term> left = terms.arguments(a);
    const std::span<const Term> right = terms.arguments(b);
    if (left.size() != right.size()) return left.size() <=> right.size();
    if (terms.functor(a) != terms.functor(b)) {
      return terms.text(terms.functor(a)) <=> terms.text(terms.functor(b));
    }
    const auto differing = std::mismatch(left.begin(), left.end(), right.begin());
    a = *differing.first;
    b = *differing.second;
  }
  return std::strong_ordering::equal;
}

}  // namespace oddslog
