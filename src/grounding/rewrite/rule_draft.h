#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "grounding/rewrite/call_table.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/substitution.h"

namespace oddslog {

// A rule in the making, and what is known of its variables at the end of its body so far. A
// disjunction forks it.
struct RuleDraft {
  // Of a built-in or a unification. Under negation, its unbound variables are renamed apart.
  void add_computation(Subgoal subgoal);
  // Applies the substitution to the head and to the key of the choice, once the body is whole.
  void close();

  // The pattern with a term of kind kVariable for each unbound variable.
  [[nodiscard]] Pattern freeze(const Pattern& pattern) const;
  // The variables that the head, the choice or a pending goal reads.
  [[nodiscard]] VariableSet used_later() const;
  // The name of a variable in `patterns` that is not bound.
  [[nodiscard]] std::string unbound_name(const std::vector<Pattern>& patterns) const;
  // What the rules of a part of this body are like.
  [[nodiscard]] Definition part_definition(Span where) const;
  [[nodiscard]] bool in_library() const { return variant.predicate->in_library; }

  TermStore& terms;
  const CallTable::Variant& variant;
  const Definition& definition;
  Rule rule;
  Substitution substitution{terms, definition.where};
  VariableSet bound;
  std::vector<std::span<const Goal>> pending{*definition.body};  // The last is next.
  std::size_t forks = 1;
};

}  // namespace oddslog
