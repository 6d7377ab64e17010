#include "language/program/lone_variables.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "base/ascii.h"
#include "base/disjoint_sets.h"
#include "base/near_name.h"

namespace oddslog {
namespace {

// `Node1` and `Node2`, `PosX` and `PosY`, or `Item` and `Items` differ on purpose.
bool is_slip_for(std::string_view name, std::string_view other) {
  const auto [mine, theirs] = std::mismatch(name.begin(), name.end(), other.begin(), other.end());
  const auto marks = [](std::string_view rest) {
    return rest == "s" || (!rest.empty() && !is_ascii_lower(rest.front()));
  };
  if (ascii_lower_case(name) == ascii_lower_case(other)) return true;
  return std::max(name.size(), other.size()) > 3 && is_near_name(name, other) &&
         !marks({mine, name.end()}) && !marks({theirs, other.end()});
}

}  // namespace

std::optional<Diagnostic> doubt_of_variables(Syntax rule) {
  constexpr std::size_t kMostVariables = 100;  // Longer rules are not written by hand.
  const Tree& tree = rule.tree();
  const std::vector<std::string>& names = tree.variables;
  if (names.size() > kMostVariables) return std::nullopt;
  std::vector<unsigned> counts(names.size());
  for (const Tree::Node& node : tree.nodes) {
    if (node.term == kNoTerm) ++counts[node.variable];
  }
  std::vector<Tree::Node> lone;
  for (const Tree::Node& node : tree.nodes) {
    if (node.term == kNoTerm && counts[node.variable] == 1 && names[node.variable][0] != '_') {
      lone.push_back(node);
    }
  }
  const auto doubt = [&](const Tree::Node& node, std::uint32_t other) {
    return diagnose(
        {&tree.source, node.begin, node.end - node.begin},
        fmt::format("the variable `{}` occurs only once in this clause", names[node.variable]),
        fmt::format("is `{}` meant? If not, begin its name with `_`", names[other]));
  };
  for (const Tree::Node& node : lone) {
    for (std::uint32_t other = 0; other < names.size(); ++other) {
      if (other != node.variable && is_slip_for(names[node.variable], names[other])) {
        return doubt(node, other);
      }
    }
  }
  if (lone.size() < 2) return std::nullopt;

  // Two parts of a body that share no variable, and have a lone one each beside others, are a
  // broken join. In `q :- r(X), t(Y).` they are not.
  DisjointSets joined(names.size());
  auto next = tree.nodes.begin();
  for (const Syntax goal : rule[1].operands(",")) {
    std::optional<std::uint32_t> first;
    for (const Span span = goal.where(); next->begin < span.offset + span.length; ++next) {
      if (next->term == kNoTerm && next->begin >= span.offset) {
        joined.unite(first.value_or(next->variable), next->variable);
        first = next->variable;
      }
      if (next + 1 == tree.nodes.end()) break;
    }
  }
  std::vector<bool> is_shared(names.size());
  for (std::uint32_t i = 0; i < names.size(); ++i) {
    if (counts[i] > 1) is_shared[joined.find(i)] = true;
  }
  std::erase_if(lone,
                [&](const Tree::Node& node) { return !is_shared[joined.find(node.variable)]; });
  for (const Tree::Node& node : lone) {
    if (joined.find(node.variable) != joined.find(lone.back().variable)) {
      return doubt(lone.back(), node.variable);
    }
  }
  return std::nullopt;
}

}  // namespace oddslog
