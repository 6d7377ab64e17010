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

// What is made of collected items. There is no least, greatest or average of none.
enum class Fold : std::uint8_t { kList, kCount, kSum, kMin, kMax, kAverage };

struct Collection {
  std::vector<Fold> folds;  // kList stands alone.
  // An item for each proof, as in findall/3; or else for each instance of all the goal's variables.
  bool per_proof = false;
  bool may_be_empty = false;  // Only if there is one group.
};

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
    // `arguments` are an item, a group, and a result for each fold of the `collection`. It holds
    // for each group among the solutions of `branches`. `predicate` names it in messages.
    kCollect,
    // `predicate` looks into a goal that is its first argument: see Meta.
    kMeta,
    kRefused,  // Not supported: `refusal` is the message, raised if a query can reach the goal.
  };

  enum class Meta : std::uint8_t {
    kCall,      // Calls it with the other arguments added.
    kSubquery,  // (Goal, Probability, Evidence, Semiring).
    kKeys,      // (Goal, List) lists the first arguments in the clauses of its predicate.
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
  Collection collection;
  Meta meta = Meta::kCall;
  bool reads_only_facts = false;  // Of a kCall: the rules of its predicate do not count.
};

struct Head {
  Signature predicate;
  std::vector<Pattern> arguments;
  std::optional<Pattern> probability;
  bool negative = false;  // `\+h :- b` makes h false, whatever derives it.
  Span where;
  std::uint32_t facts_before = 0;  // Of its predicate: they come first in the order of proofs.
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
