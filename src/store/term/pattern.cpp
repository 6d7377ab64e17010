#include "store/term/pattern.h"

#include <algorithm>
#include <array>

namespace oddslog {

Pattern Pattern::of_compound(TermStore& terms, Term name, std::vector<Pattern> arguments) {
  if (arguments.empty()) return of_constant(name);
  Pattern compound{Kind::kCompound, name, 0, std::move(arguments)};
  const bool ground = std::all_of(compound.arguments.begin(), compound.arguments.end(),
                                  [](const Pattern& argument) { return argument.is_constant(); });
  if (ground) return of_constant(instantiate(terms, compound, {}));
  return compound;
}

Term instantiate(TermStore& terms, const Pattern& pattern, std::span<const Term> bindings) {
  if (pattern.is_constant()) return pattern.term;
  if (pattern.is_variable()) return bindings[pattern.variable];
  const std::size_t arity = pattern.arguments.size();
  std::array<Term, 8> few;
  std::vector<Term> many(arity > few.size() ? arity : 0);
  const std::span<Term> values(many.empty() ? few.data() : many.data(), arity);
  for (std::size_t i = 0; i < arity; ++i) {
    values[i] = instantiate(terms, pattern.arguments[i], bindings);
  }
  return terms.compound(pattern.term, values);
}

bool match(const TermStore& terms, const Pattern& pattern, Term term, std::span<Term> bindings) {
  if (pattern.is_constant()) return pattern.term == term;
  if (pattern.is_variable()) {
    Term& binding = bindings[pattern.variable];
    if (binding == kNoTerm) binding = term;
    return binding == term;
  }
  const std::span<const Term> values = terms.arguments(term);
  if (values.size() != pattern.arguments.size() || terms.functor(term) != pattern.term) {
    return false;
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!match(terms, pattern.arguments[i], values[i], bindings)) return false;
  }
  return true;
}

}  // namespace oddslog
