#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "language/program/clause.h"

namespace oddslog {

// Variables of one rule; most often, those that are bound at some place in its body.
class VariableSet {
 public:
  [[nodiscard]] bool contains(std::uint32_t variable) const {
    return variable < marks_.size() && marks_[variable] != 0;
  }
  // Whether it has all the pattern's variables.
  [[nodiscard]] bool covers(const Pattern& pattern) const {
    return pattern.is_variable() ? contains(pattern.variable) : covers(pattern.arguments);
  }
  [[nodiscard]] bool covers(const std::vector<Pattern>& patterns) const {
    return std::all_of(patterns.begin(), patterns.end(),
                       [this](const Pattern& pattern) { return covers(pattern); });
  }

  void add(std::uint32_t variable) {
    if (variable >= marks_.size()) marks_.resize(variable + 1);
    marks_[variable] = 1;
  }
  template <typename Patterns>
  void add_all(const Patterns& patterns) {
    for_each_variable(patterns, [this](std::uint32_t variable) { add(variable); });
  }
  // With those of nested goals.
  void add_all_of(std::span<const Goal> goals) {
    for (const Goal& goal : goals) {
      add_all(goal.arguments);
      for (const Conjunction& branch : goal.branches) add_all_of(branch);
    }
  }
  void intersect(const VariableSet& other) {
    for (std::uint32_t variable = 0; variable < marks_.size(); ++variable) {
      if (!other.contains(variable)) marks_[variable] = 0;
    }
  }

  // Ascending.
  [[nodiscard]] std::vector<std::uint32_t> members() const {
    std::vector<std::uint32_t> variables;
    for (std::uint32_t variable = 0; variable < marks_.size(); ++variable) {
      if (marks_[variable] != 0) variables.push_back(variable);
    }
    return variables;
  }

 private:
  std::vector<std::uint8_t> marks_;
};

inline std::vector<Pattern> variable_patterns(const std::vector<std::uint32_t>& variables) {
  std::vector<Pattern> patterns;
  patterns.reserve(variables.size());
  for (const std::uint32_t variable : variables) patterns.push_back(Pattern::of_variable(variable));
  return patterns;
}

inline bool are_distinct_variables(const std::vector<Pattern>& patterns) {
  VariableSet variables;
  variables.add_all(patterns);
  return std::ranges::all_of(patterns, &Pattern::is_variable) &&
         variables.members().size() == patterns.size();
}

// The variables 0 to `count` - 1.
inline std::vector<Pattern> distinct_variables(std::uint32_t count) {
  std::vector<Pattern> patterns;
  patterns.reserve(count);
  for (std::uint32_t i = 0; i < count; ++i) patterns.push_back(Pattern::of_variable(i));
  return patterns;
}

}  // namespace oddslog
