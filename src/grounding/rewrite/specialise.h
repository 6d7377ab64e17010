#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/context.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/predicates.h"
#include "language/program/program.h"

namespace oddslog {

// Something to ask about, or to observe.
struct Ask {
  Signature predicate;
  std::vector<Pattern> arguments;
  std::uint32_t variable_count = 0;
  bool negated = false;
  Span where;
  // If set, this asks for the values that the request's body gives to the variables that are the
  // `arguments`. A variable that the body leaves unbound gets a term of kind kVariable.
  const Request* body_of = nullptr;
  std::optional<std::uint32_t> shared;  // As in Target.
};

// What the ask calls. Fails if that is unknown.
const Predicate& asked_predicate(Predicates& predicates, const Ask& ask, const TermStore& terms);

// Turns the clauses that `asks` can reach into positive, safe rules, with a target for each ask.
// It follows bindings in the written order, and fixes the meaning that this order gives to
// negation and tests: from here on, a body may be reordered. Unknown predicates and unsupported
// goals are errors at once; an unsafe rule is one when evaluation gets to it.
Datalog specialise(const Program& program, TermStore& terms, const FactSupply& facts,
                   std::span<const Ask> asks, const GroundingSettings& settings,
                   const Context& context);

}  // namespace oddslog
