// The built-ins that compute with numbers.

#include <algorithm>
#include <bit>
#include <cmath>
#include <compare>
#include <optional>

#include "language/builtin/arithmetic.h"
#include "language/builtin/call.h"
#include "language/builtin/functions.h"
#include "language/syntax/parser.h"
#include "language/syntax/writer.h"

namespace oddslog::builtins {
namespace {

// The argument's value if it is a plain constant or variable, else kNoTerm.
Term plain_value(const BuiltinCall& call, std::size_t argument) {
  return call.arguments[argument].is_compound() ? kNoTerm : value(call, argument);
}

Number evaluate_argument(const BuiltinCall& call, std::size_t argument) {
  return evaluate_expression(call.terms, call.arguments[argument], call.bindings, call.where);
}

bool has_operand_of_size(const BuiltinCall& call, const Pattern& expression, double size) {
  if (expression.is_compound()) {
    return std::ranges::any_of(expression.arguments, [&](const Pattern& argument) {
      return has_operand_of_size(call, argument, size);
    });
  }
  const Term term = instantiate(call.terms, expression, call.bindings);
  return call.terms.kind(term) == TermKind::kFloat && std::abs(call.terms.real_value(term)) == size;
}

void solve_is(const BuiltinCall& call, Solutions solutions) {
  Number result = evaluate_argument(call, 1);
  // A float that was given keeps all its digits, also through max/2 or `X * 1`.
  if (result.is_float && !has_operand_of_size(call, call.arguments[1], std::abs(result.real))) {
    result = result.rounded();
  }
  offer(call, solutions, result.as_term(call.terms), kNoTerm);
}

std::weak_ordering compare_values(const BuiltinCall& call) {
  const Term left = plain_value(call, 0);
  const Term right = plain_value(call, 1);
  if (left != kNoTerm && right != kNoTerm) {
    if (is_small_integer(left) && is_small_integer(right)) {
      return small_integer_value(left) <=> small_integer_value(right);
    }
    if (call.terms.kind(left) == TermKind::kString && call.terms.kind(right) == TermKind::kString) {
      return call.terms.text(left) <=> call.terms.text(right);
    }
  }
  const Number a = evaluate_argument(call, 0);
  const Number b = evaluate_argument(call, 1);
  // Rounding is slow, and cannot reorder numbers that are this far apart.
  const bool apart = std::abs(a.as_float() - b.as_float()) > 1e-13 * std::abs(a.as_float());
  const auto is_given = [&](Term term) {
    return term != kNoTerm && Number::of_term(call.terms, term);
  };
  if (apart || (is_given(left) && is_given(right))) return compare_numbers(a, b);
  return compare_numbers(a.rounded(), b.rounded());
}

template <bool (*Holds)(std::partial_ordering)>
void solve_comparison(const BuiltinCall& call, Solutions solutions) {
  succeed_if(Holds(compare_values(call)), solutions);
}

void solve_between(const BuiltinCall& call, Solutions solutions) {
  const Number low = integer_value(call, 0);
  const Term limit = value(call, 1);
  const bool endless = call.terms.kind(limit) == TermKind::kAtom && call.terms.text(limit) == "inf";
  const Number high = endless ? Number::of_float(HUGE_VAL) : integer_value(call, 1);
  const auto is_ordered = [](const Number& a, const Number& b) {
    return std::is_lteq(compare_numbers(a, b));
  };
  if (is_bound(call, 2)) {
    const std::optional<Number> x = Number::of_term(call.terms, value(call, 2));
    succeed_if(x && !x->is_float && is_ordered(low, *x) && is_ordered(*x, high), solutions);
    return;
  }
  if (endless)
    fail(call.where, "between/3 has infinitely many answers here", "give an upper bound");
  const ArithmeticFunction add = find_function("+", 2);
  for (Computed i{low}; i.fault == nullptr && is_ordered(i.value, high);
       i = add(i.value, Number::of_integer(1))) {
    if (!offer(call, solutions, kNoTerm, kNoTerm, i.value.as_term(call.terms))) return;
  }
}

// Solves x + y = z, where the arguments are `x, y, z` (plus/3), or `x, z` with y = 1 (succ/2).
void solve_addition(const BuiltinCall& call, Solutions solutions) {
  const std::size_t last = call.arguments.size() - 1;
  std::size_t unknown = std::countr_one(call.bound);
  if (unknown > last) {
    unknown = last;
    for (std::size_t i = 0; i < last; ++i) {
      if (!is_integer(call.terms, value(call, i))) unknown = i;
    }
  }
  std::array<Number, 3> known{Number::of_integer(1), Number::of_integer(1)};
  for (std::size_t i = 0; i <= last; ++i) {
    if (i != unknown) known[i == last ? 2 : i] = integer_value(call, i);
  }
  const Computed result = unknown == last ? find_function("+", 2)(known[0], known[1])
                                          : find_function("-", 2)(known[2], known[1 - unknown]);
  if (result.fault != nullptr) fail(call.where, result.fault);
  std::array solution{kNoTerm, kNoTerm, kNoTerm};
  solution[unknown] = result.value.as_term(call.terms);
  offer(call, solutions, solution[0], solution[1], solution[2]);
}

// kNoTerm if the text is not a number.
Term read_number(TermStore& terms, std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || text.find_first_not_of("0123456789abcdefABCDEFxo.+-") != text.npos ||
      text.find_first_of("0123456789.-") != 0 || text.ends_with('.')) {
    return kNoTerm;
  }
  try {
    const Source source({}, std::string(text));
    const Prefixes none;
    const Term term = Parser(source, terms, none).only_term().pattern().term;
    return term != kNoTerm && Number::of_term(terms, term) ? term : kNoTerm;
  } catch (const Error&) {
    return kNoTerm;
  }
}

void solve_atom_number(const BuiltinCall& call, Solutions solutions) {
  TermStore& terms = call.terms;
  if (!is_bound(call, 0)) {
    const Term number = value(call, 1);
    if (!Number::of_term(terms, number)) reject_type(call, "a number", number);
    offer(call, solutions, terms.atom(term_text(terms, number)), kNoTerm);
    return;
  }
  const Term atom = value(call, 0);
  if (terms.kind(atom) != TermKind::kAtom && terms.kind(atom) != TermKind::kString) {
    if (is_bound(call, 1)) return;
    reject_type(call, "an atom", atom);
  }
  const Term number = read_number(terms, terms.text(atom));
  if (number != kNoTerm) offer(call, solutions, kNoTerm, number);
}

constexpr std::array<ArgumentSet, 3> kTwoOfThree{0b011, 0b101, 0b110};

constexpr Builtin kNumberPredicates[] = {
    {"is", 2, Builtin::Nature::kCompute, kSecond, solve_is},
    {"<", 2, Builtin::Nature::kCheck, kFirstTwo, solve_comparison<std::is_lt>},
    {">", 2, Builtin::Nature::kCheck, kFirstTwo, solve_comparison<std::is_gt>},
    {"=<", 2, Builtin::Nature::kCheck, kFirstTwo, solve_comparison<std::is_lteq>},
    {">=", 2, Builtin::Nature::kCheck, kFirstTwo, solve_comparison<std::is_gteq>},
    {"=:=", 2, Builtin::Nature::kCheck, kFirstTwo, solve_comparison<std::is_eq>},
    {"=\\=", 2, Builtin::Nature::kCheck, kFirstTwo, solve_comparison<std::is_neq>},
    {"between", 3, Builtin::Nature::kCompute, kFirstTwo, solve_between, Builtin::Count::kMany},
    {"succ", 2, Builtin::Nature::kCompute, kEitherOfTwo, solve_addition},
    {"plus", 3, Builtin::Nature::kCompute, kTwoOfThree, solve_addition},
    {"atom_number", 2, Builtin::Nature::kCompute, kEitherOfTwo, solve_atom_number},
};

}  // namespace

std::span<const Builtin> number_predicates() { return kNumberPredicates; }

}  // namespace oddslog::builtins
