#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "store/term/term.h"
#include "store/term/term_store.h"

namespace oddslog {

// A term that may hold variables, which are numbered within their clause. A ground subterm is
// always one constant, so patterns nest no deeper than they were written.
struct Pattern {
  enum class Kind : std::uint8_t { kConstant, kVariable, kCompound };

  Kind kind = Kind::kConstant;
  Term term = kNoTerm;  // The constant, or the compound's name.
  std::uint32_t variable = 0;
  std::vector<Pattern> arguments;

  static Pattern of_constant(Term term) { return {Kind::kConstant, term}; }
  static Pattern of_variable(std::uint32_t variable) {
    return {Kind::kVariable, kNoTerm, variable};
  }
  // A constant if all the arguments are.
  static Pattern of_compound(TermStore& terms, Term name, std::vector<Pattern> arguments);

  [[nodiscard]] bool is_constant() const { return kind == Kind::kConstant; }
  [[nodiscard]] bool is_variable() const { return kind == Kind::kVariable; }
  [[nodiscard]] bool is_compound() const { return kind == Kind::kCompound; }

  bool operator==(const Pattern&) const = default;
};

template <typename Visit>
void for_each_variable(const Pattern& pattern, const Visit& visit) {
  if (pattern.is_variable()) visit(pattern.variable);
  for (const Pattern& argument : pattern.arguments) for_each_variable(argument, visit);
}

template <typename Visit>
void for_each_variable(const std::vector<Pattern>& patterns, const Visit& visit) {
  for (const Pattern& pattern : patterns) for_each_variable(pattern, visit);
}

// Needs a binding for each of the pattern's variables.
Term instantiate(TermStore& terms, const Pattern& pattern, std::span<const Term> bindings);

inline bool is_ground(const TermStore& terms, Term term) { return !terms.has_variables(term); }

// Matches a ground term. A variable bound to kNoTerm takes its subterm; any other must equal it.
// After a failure some variables may have been bound.
bool match(const TermStore& terms, const Pattern& pattern, Term term, std::span<Term> bindings);

}  // namespace oddslog
