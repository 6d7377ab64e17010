#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/function_ref.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/modes.h"
#include "grounding/rewrite/predicates.h"

namespace oddslog {

// Gives each call its relation, and lists the relations whose rules are yet to be made.
class CallTable {
 public:
  struct Call {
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

  // With `passes_shapes`, even a modeless predicate is specialised for a partly bound term.
  CallTable(Predicates& predicates, Datalog& datalog, bool passes_shapes)
      : modes_(predicates), datalog_(datalog), passes_shapes_(passes_shapes) {}

  // A kDerived relation. `is_read` says whether the caller needs an unbound variable's value. None
  // if a predicate's calls take ever new shapes.
  std::optional<Call> derived(const Predicate& predicate, const std::vector<Pattern>& arguments,
                              const VariableSet& bound, FunctionRef<bool(std::uint32_t)> is_read,
                              Span where);
  RelationId facts(const Predicate& predicate);
  RelationId complement(RelationId negated, Span where);

  std::optional<Variant> take_undefined();

 private:
  struct Entry {
    std::optional<RelationId> facts;
    std::map<std::vector<std::uint32_t>, RelationId> variants;  // By the code of their shapes.
  };

  struct CallShape;

  std::optional<Call> variant_for(const Predicate& predicate, CallShape call, Span where);

  Modes modes_;
  Datalog& datalog_;
  bool passes_shapes_;
  std::unordered_map<const Predicate*, Entry> entries_;
  std::unordered_map<RelationId, RelationId> complements_;
  std::deque<Variant> undefined_;
};

}  // namespace oddslog
