#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/function_ref.h"
#include "base/source.h"
#include "store/term/pattern.h"

namespace oddslog {

// A set of argument positions, a bit for each.
using ArgumentSet = std::uint32_t;

struct BuiltinCall {
  TermStore& terms;
  std::span<const Pattern> arguments;
  std::span<const Term> bindings;  // Has a value for each variable of a bound argument.
  ArgumentSet bound;               // Includes one of the built-in's modes, and maybe more.
  const Span& where;               // For errors.
  // The number for the next new variable in a solution. Null where there can be none.
  std::uint32_t* next_variable = nullptr;
};

// Takes a solution: a value for each argument, of which only the unbound ones are read; so a test
// may pass none. Returns false when no more solutions are wanted.
using Solutions = FunctionRef<bool(std::span<const Term>)>;

// A predicate that is computed from ground terms. `solve` is called from many threads at once.
struct Builtin {
  enum class Nature : std::uint8_t {
    // Cannot raise an error and binds nothing. It also runs if its written place leaves variables
    // unbound, and then sees them as terms of kind kVariable (var/1, ==/2, @</2).
    kTest,
    // May raise an error, so it waits for the goals written before it, but binds nothing (</2).
    kCheck,
    // The same, and may bind variables to terms that occur nowhere in the input (is/2).
    kCompute,
  };

  // Of the solutions of a call. With kOne, a call whose results nothing reads need not be made.
  enum class Count : std::uint8_t { kAtMostOne, kOne, kMany };

  std::string_view name;
  std::uint32_t arity;
  Nature nature;
  std::span<const ArgumentSet> modes;  // It can run once all arguments of one of these are bound.
  void (*solve)(const BuiltinCall&, Solutions);
  Count count = Count::kAtMostOne;
  // It looks only at the outside of its inputs, so a term with variables in it counts as bound.
  bool takes_open_terms = false;
};

// Null if there is none. Control constructs, =/2 and \=/2 are not built-ins but kinds of Goal.
const Builtin* find_builtin(std::string_view name, std::uint32_t arity);

void for_each_builtin(FunctionRef<void(const Builtin&)> visit);

}  // namespace oddslog
