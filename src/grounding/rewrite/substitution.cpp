#include "grounding/rewrite/substitution.h"

#include <utility>

#include "base/limits.h"
#include "language/program/body.h"

namespace oddslog {

Pattern Substitution::apply(const Pattern& pattern, std::size_t depth, std::size_t& size) const {
  // Each equation can double a term's size or add to its depth.
  constexpr std::size_t kMaxSize = 1 << 20;
  if (depth > 2 * limits::kNesting || ++size > kMaxSize) {
    fail(where_, "the unifications of this clause build a term with variables that is too large");
  }
  if (pattern.is_variable()) {
    const bool is_replaced = pattern.variable < values_.size() && values_[pattern.variable];
    return is_replaced ? apply(*values_[pattern.variable], depth + 1, size) : pattern;
  }
  if (pattern.is_constant()) return pattern;
  std::vector<Pattern> arguments;
  arguments.reserve(pattern.arguments.size());
  for (const Pattern& argument : pattern.arguments) {
    arguments.push_back(apply(argument, depth + 1, size));
  }
  return Pattern::of_compound(*terms_, pattern.term, std::move(arguments));
}

Pattern Substitution::apply(const Pattern& pattern) const {
  std::size_t size = 0;
  return apply(pattern, 0, size);
}

std::vector<Pattern> Substitution::apply(const std::vector<Pattern>& patterns) const {
  std::vector<Pattern> applied;
  applied.reserve(patterns.size());
  for (const Pattern& pattern : patterns) applied.push_back(apply(pattern));
  return applied;
}

Conjunction Substitution::apply(std::span<const Goal> goals) const {
  Conjunction applied(goals.begin(), goals.end());
  for_each_nested_goal(applied, [&](Goal& goal) { goal.arguments = apply(goal.arguments); });
  return applied;
}

bool Substitution::bind(std::uint32_t variable, const Pattern& value) {
  bool occurs = false;
  for_each_variable(value, [&](std::uint32_t other) { occurs = occurs || other == variable; });
  if (occurs) return false;
  if (variable >= values_.size()) values_.resize(variable + 1);
  values_[variable] = value;
  return true;
}

std::vector<Pattern> arguments_of(const TermStore& terms, const Pattern& pattern) {
  if (pattern.is_compound()) return pattern.arguments;
  std::vector<Pattern> arguments;
  for (const Term argument : terms.arguments(pattern.term)) {
    arguments.push_back(Pattern::of_constant(argument));
  }
  return arguments;
}

bool Substitution::unify(const Pattern& left, const Pattern& right) {
  std::vector<std::pair<Pattern, Pattern>> equations{{left, right}};
  while (!equations.empty()) {
    const Pattern a = apply(equations.back().first);
    const Pattern b = apply(equations.back().second);
    equations.pop_back();
    if (a == b) continue;
    if (a.is_variable() || b.is_variable()) {
      if (a.is_variable() ? bind(a.variable, b) : bind(b.variable, a)) continue;
      return false;
    }
    if (a.is_constant() && b.is_constant()) return false;
    std::vector<Pattern> as = arguments_of(*terms_, a);
    std::vector<Pattern> bs = arguments_of(*terms_, b);
    if (terms_->functor(a.term) != terms_->functor(b.term) || as.size() != bs.size()) return false;
    for (std::size_t i = as.size(); i-- > 0;) {
      equations.emplace_back(std::move(as[i]), std::move(bs[i]));
    }
  }
  return true;
}

}  // namespace oddslog
