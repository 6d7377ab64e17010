#include "grounding/rewrite/rule_draft.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "base/hash_map.h"

namespace oddslog {

void RuleDraft::add_computation(Subgoal subgoal) {
  HashMap<std::uint32_t, std::uint32_t> renamed;
  for (Pattern& argument : subgoal.arguments) {
    argument = replace_variables(terms, argument, [&](std::uint32_t variable) {
      if (bound.contains(variable)) {
        if (subgoal.negated || subgoal.builtin != nullptr) subgoal.needs.push_back(variable);
      } else if (subgoal.negated) {
        const auto [entry, is_new] = renamed.try_emplace(variable, rule.variable_count);
        if (is_new) ++rule.variable_count;
        variable = entry->second;
      }
      return Pattern::of_variable(variable);
    });
  }
  if (!subgoal.negated) bound.add_all(subgoal.arguments);
  rule.body.push_back(std::move(subgoal));
}

void RuleDraft::close() {
  rule.arguments = substitution.apply(rule.arguments);
  for (std::size_t i = 0; i < rule.arguments.size(); ++i) {
    if (definition.keeps_variables || variant.ignored[i]) {
      rule.arguments[i] = freeze(rule.arguments[i]);
    }
  }
  if (!rule.draw) return;
  std::vector<Pattern>& key = rule.draw->key;
  const std::vector<Pattern> written = std::exchange(key, substitution.apply(key));
  if (bound.covers(key)) return;
  const std::vector<std::uint32_t> optional = branch_variables(*rule.draw->clause);
  for (std::size_t i = 0; i < written.size(); ++i) {
    if (!std::ranges::binary_search(optional, written[i].variable)) continue;
    key[i] = replace_variables(terms, key[i], [&](std::uint32_t variable) {
      return bound.contains(variable) ? Pattern::of_variable(variable)
                                      : Pattern::of_constant(terms.variable(0));
    });
  }
}

Pattern RuleDraft::freeze(const Pattern& pattern) const {
  return replace_variables(terms, pattern, [&](std::uint32_t variable) {
    return bound.contains(variable) ? Pattern::of_variable(variable)
                                    : Pattern::of_constant(terms.variable(variable));
  });
}

VariableSet RuleDraft::used_later() const {
  VariableSet variables;
  for (std::size_t i = 0; i < rule.arguments.size(); ++i) {
    if (!variant.ignored[i]) variables.add_all(substitution.apply(rule.arguments[i]));
  }
  if (rule.draw) variables.add_all(substitution.apply(rule.draw->key));
  for (const std::span<const Goal> goals : pending) variables.add_all_of(substitution.apply(goals));
  return variables;
}

std::string RuleDraft::unbound_name(const std::vector<Pattern>& patterns) const {
  std::uint32_t first = UINT32_MAX;
  for_each_variable(patterns, [&](std::uint32_t variable) {
    if (!bound.contains(variable)) first = std::min(first, variable);
  });
  const std::vector<std::string>* names = definition.names;
  return names != nullptr && first < names->size() ? (*names)[first] : "_";
}

Definition RuleDraft::part_definition(Span where) const {
  return {.variable_count = rule.variable_count,
          .names = definition.names,
          .clause = definition.clause,
          .where = where};
}

}  // namespace oddslog
