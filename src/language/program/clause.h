#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/source.h"
#include "language/builtin/builtin.h"
#include "store/term/pattern.h"

namespace oddslog {

struct Goal;
using Conjunction = std::vector<Goal>;

// A part of a body, as written. `true` is no goal at all, `fail` is a kOr without branches, and
// `A \= B` is the negation of `A = B`. `(C -> T ; E)` is `(once(C), T ; \+C, E)`.
struct Goal {
  enum class Kind : std::uint8_t {
    kCall,     // `predicate` with `arguments`.
    kBuiltin,  // `builtin` with `arguments`.
    kUnify,    // The two `arguments`.
    kOr,       // One of `branches` holds.
    kNot,      // None of `branches` holds.
    kOnce,     // The first solution of `branches`.
    kRefused,  // Not supported: `refusal` is the message, raised if a query can reach the goal.
  };

  Kind kind = Kind::kCall;
  Span where;
  Signature predicate;
  const Builtin* builtin = nullptr;
  std::vector<Pattern> arguments;
  std::vector<Conjunction> branches;
  // On a kCall these two apply if the predicate is not defined; `refusal` may then be empty.
  std::string refusal;
  std::string hint;
};

struct Head {
  Signature predicate;
  std::vector<Pattern> arguments;
  std::optional<Pattern> probability;
  bool negative = false;  // `\+h :- b` makes h false, whatever derives it.
  Span where;
};

// A rule, an annotated disjunction, or a fact with variables. Several heads all have a probability.
struct Clause {
  std::vector<Head> heads;
  Conjunction body;
  std::vector<std::string> variables;  // Names by number; each `_` is a variable of its own.
  Span where;

  [[nodiscard]] bool is_probabilistic() const { return heads.front().probability.has_value(); }
};

// A clause of query/1, evidence/1 or evidence/2. It stands for the instances of `goal` (and
// `value`) for which `body` can hold. Variables that the body does not bind stay in the goal.
struct Request {
  Pattern goal;                  // An atom, or one under \+ or not; a variable needs a body.
  std::optional<Pattern> value;  // The second argument of evidence/2.
  Conjunction body;
  std::vector<std::string> variables;
  Span where;  // Of the goal.
};

}  // namespace oddslog
