#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "language/builtin/builtin.h"
#include "language/builtin/number.h"
#include "language/syntax/writer.h"

// What the definitions of the built-ins share.
namespace oddslog::builtins {

// Modes, named by the arguments that must be bound.
inline constexpr std::array<ArgumentSet, 1> kFirst{0b1};
inline constexpr std::array<ArgumentSet, 1> kSecond{0b10};
inline constexpr std::array<ArgumentSet, 1> kFirstTwo{0b11};
inline constexpr std::array<ArgumentSet, 2> kEitherOfTwo{0b1, 0b10};

std::span<const Builtin> number_predicates();
std::span<const Builtin> term_predicates();

inline bool is_bound(const BuiltinCall& call, std::size_t argument) {
  return (call.bound >> argument & 1) != 0;
}

// Needs a bound argument.
inline Term value(const BuiltinCall& call, std::size_t argument) {
  return instantiate(call.terms, call.arguments[argument], call.bindings);
}

inline void succeed_if(bool holds, Solutions solutions) {
  if (holds) solutions({});
}

// Whoever calls with variables unifies each solution with the arguments.
inline bool may_equal(const BuiltinCall& call, Term a, Term b) {
  return a == b || call.terms.has_variables(a) || call.terms.has_variables(b);
}

// Passes on a solution, unless a bound argument differs from it; kNoTerm marks the arguments that
// it was computed from. Returns whether to go on. A join may bind an output earlier than written,
// so an output of the wrong type is a mismatch and never an error.
template <typename... Terms>
bool offer(const BuiltinCall& call, Solutions solutions, Terms... values) {
  const std::array solution{values...};
  for (std::size_t i = 0; i < solution.size(); ++i) {
    if (solution[i] == kNoTerm || !is_bound(call, i)) continue;
    if (!may_equal(call, value(call, i), solution[i])) return true;
  }
  return solutions(solution);
}

[[noreturn]] inline void reject_type(const BuiltinCall& call, std::string_view type, Term found) {
  fail(call.where, "expected " + std::string(type) + ", found " + cite_term(call.terms, found));
}

inline bool is_integer(const TermStore& terms, Term term) {
  return terms.kind(term) == TermKind::kInteger || terms.kind(term) == TermKind::kBigInteger;
}

inline Number integer_value(const BuiltinCall& call, std::size_t argument) {
  const Term term = value(call, argument);
  if (!is_integer(call.terms, term)) reject_type(call, "an integer", term);
  return *Number::of_term(call.terms, term);
}

}  // namespace oddslog::builtins
