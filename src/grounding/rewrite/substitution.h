#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/source.h"
#include "language/program/clause.h"
#include "store/term/pattern.h"

namespace oddslog {

// The pattern with its variables replaced by what `replace(variable)` gives.
template <typename Replace>
Pattern replace_variables(TermStore& terms, const Pattern& pattern, const Replace& replace) {
  if (pattern.is_constant()) return pattern;
  if (pattern.is_variable()) return replace(pattern.variable);
  std::vector<Pattern> arguments;
  arguments.reserve(pattern.arguments.size());
  for (const Pattern& argument : pattern.arguments) {
    arguments.push_back(replace_variables(terms, argument, replace));
  }
  return Pattern::of_compound(terms, pattern.term, std::move(arguments));
}

// The arguments of a compound, whether or not it is ground. Not for a variable.
std::vector<Pattern> arguments_of(const TermStore& terms, const Pattern& pattern);

// Unifications that are settled while a clause is rewritten, because a side is still unbound.
class Substitution {
 public:
  // `where` is blamed if terms grow beyond the limits.
  Substitution(TermStore& terms, Span where) : terms_(&terms), where_(where) {}

  [[nodiscard]] Pattern apply(const Pattern& pattern) const;
  [[nodiscard]] std::vector<Pattern> apply(const std::vector<Pattern>& patterns) const;
  [[nodiscard]] Conjunction apply(std::span<const Goal> goals) const;

  // With the occurs check. Of two variables, that of `left` is replaced.
  bool unify(const Pattern& left, const Pattern& right);

 private:
  [[nodiscard]] Pattern apply(const Pattern& pattern, std::size_t depth, std::size_t& size) const;
  bool bind(std::uint32_t variable, const Pattern& value);

  TermStore* terms_;
  Span where_;
  std::vector<std::optional<Pattern>> values_;
};

}  // namespace oddslog
