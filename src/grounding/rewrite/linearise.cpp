#include "grounding/rewrite/linearise.h"

#include <algorithm>
#include <optional>

#include "grounding/rewrite/variable_set.h"

namespace oddslog {
namespace {

// The two columns that a closure is over. Any others are the same throughout a path.
struct Ends {
  std::size_t from;
  std::size_t to;
};

bool reads_only_itself(const Rule& rule, std::size_t atoms) {
  return !rule.draw && rule.body.size() == atoms && are_distinct_variables(rule.arguments) &&
         std::all_of(rule.body.begin(), rule.body.end(), [&](const Subgoal& subgoal) {
           return subgoal.is_atom() && subgoal.relation == rule.head;
         });
}

// The one column in which a body atom differs from the head.
std::optional<std::size_t> changed_column(const Rule& rule, const Subgoal& atom) {
  const auto& head = rule.arguments;
  const auto [first, other] = std::mismatch(head.begin(), head.end(), atom.arguments.begin());
  if (first == head.end() || !std::equal(first + 1, head.end(), other + 1)) return {};
  return first - head.begin();
}

// The first body atom of such a rule leaves from the head's `from`, the second arrives at its `to`.
std::optional<Ends> transitive_ends(const Rule& rule) {
  if (!reads_only_itself(rule, 2)) return {};
  const std::optional<std::size_t> to = changed_column(rule, rule.body[0]);
  const std::optional<std::size_t> from = changed_column(rule, rule.body[1]);
  if (!to || !from || to == from) return {};
  const Pattern& middle = rule.body[0].arguments[*to];
  const bool is_new =
      std::find(rule.arguments.begin(), rule.arguments.end(), middle) == rule.arguments.end();
  if (!middle.is_variable() || !is_new || middle != rule.body[1].arguments[*from]) return {};
  return Ends{*from, *to};
}

bool is_symmetry(const Rule& rule, Ends ends) {
  if (!reads_only_itself(rule, 1)) return false;
  std::vector<Pattern> swapped = rule.arguments;
  std::swap(swapped[ends.from], swapped[ends.to]);
  return swapped == rule.body[0].arguments;
}

// For each relation and column, how many calls give a constant there.
std::vector<std::vector<std::size_t>> count_constants(const Datalog& datalog) {
  std::vector<std::vector<std::size_t>> counts;
  for (const Relation& relation : datalog.relations) counts.emplace_back(relation.arity);
  const auto count = [&](RelationId relation, const std::vector<Pattern>& arguments) {
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (arguments[i].is_constant()) ++counts[raw(relation)][i];
    }
  };
  for (const Target& target : datalog.targets) count(target.relation, target.columns);
  for (const Rule& rule : datalog.rules) {
    for (const Subgoal& subgoal : rule.body) {
      if (subgoal.is_atom()) count(subgoal.relation, subgoal.arguments);
    }
  }
  return counts;
}

}  // namespace

void linearise_closures(Datalog& datalog) {
  const auto rules_by_head = datalog.rules_by_head();
  const auto constants = count_constants(datalog);
  for (std::size_t i = 0; i < rules_by_head.size(); ++i) {
    const auto path = make_id<RelationId>(i);
    const std::vector<std::uint32_t>& rules = rules_by_head[i];
    const auto transitive = std::find_if(rules.begin(), rules.end(), [&](std::uint32_t rule) {
      return transitive_ends(datalog.rules[rule]).has_value();
    });
    if (transitive == rules.end() || datalog[path].has_inputs()) continue;
    const Ends ends = *transitive_ends(datalog.rules[*transitive]);
    Relation steps = datalog[path];
    steps.name += "_step";
    steps.auxiliary = true;
    const RelationId step = datalog.add(std::move(steps));
    for (const std::uint32_t position : rules) {
      Rule& rule = datalog.rules[position];
      if (position == *transitive) {
        // The path keeps the end that callers fix, so that it is grown from there alone.
        rule.body[constants[i][ends.to] > constants[i][ends.from] ? 0 : 1].relation = step;
        continue;
      }
      // Paths are symmetric if steps are.
      if (is_symmetry(rule, ends)) rule.body[0].relation = step;
      rule.head = step;
    }
    const std::uint32_t arity = datalog[path].arity;
    const std::vector<Pattern> columns = distinct_variables(arity);
    datalog.rules.push_back({path, columns, {{.relation = step, .arguments = columns}}, {}, arity});
  }
}

}  // namespace oddslog
