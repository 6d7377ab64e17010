#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "base/hash_map.h"
#include "grounding/rewrite/cases.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/modes.h"
#include "grounding/rewrite/predicates.h"

namespace oddslog {

// Gives each call its relation, and lists the relations whose rules are yet to be made.
class CallTable {
 public:
  struct Callee {
    RelationId relation;
    std::vector<Pattern> columns;  // In the caller's variables.
  };

  // A derived relation, and the calls that it answers.
  struct Variant {
    const Predicate* predicate;
    RelationId relation;
    std::vector<Pattern> shape;  // The predicate's arguments, over variables that are the columns.
    std::vector<bool> ignored;   // The columns that callers never read, which may stay unbound.
  };

  CallTable(Predicates& predicates, Cases& cases, Datalog& datalog)
      : modes_(predicates), cases_(cases), datalog_(datalog) {}

  // The predicate that is to answer a call of `named`, which may be one of its cases.
  const Predicate& select(const Predicate& named, const std::vector<Pattern>& arguments);

  // A kDerived relation. `is_read` says whether the caller needs an unbound variable's value. None
  // if a predicate's calls take ever new shapes.
  std::optional<Callee> derived(const Predicate& predicate, const std::vector<Pattern>& arguments,
                                const VariableSet& bound, FunctionRef<bool(std::uint32_t)> is_read,
                                Span where);
  RelationId facts(const Predicate& predicate);
  RelationId complement(RelationId negated, Span where);
  RelationId aggregate(RelationId solutions, std::size_t arity, Collection collection);

  std::optional<Variant> take_undefined();

 private:
  struct CallShape;

  std::optional<Callee> variant_for(const Predicate& predicate, CallShape call, Span where);

  Modes modes_;
  Cases& cases_;
  Datalog& datalog_;
  // By predicate, and then by the code of their shapes.
  HashMap<const Predicate*, std::map<std::vector<std::uint32_t>, RelationId>> variants_;
  // One for each table, whatever reads it: its rows are choices.
  HashMap<Signature, RelationId> facts_;
  HashMap<RelationId, RelationId> complements_;
  std::deque<Variant> undefined_;
};

}  // namespace oddslog
