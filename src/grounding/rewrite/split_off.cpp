#include "grounding/rewrite/split_off.h"

#include <fmt/core.h>

#include <cassert>
#include <utility>

#include "grounding/rewrite/analysis.h"

namespace oddslog {

Rule split_off(Datalog& datalog, Rule& rule, std::size_t begin, std::size_t end,
               const std::vector<std::uint32_t>& shared) {
  assert(!rule.draw && "a choice is made for each instance of the whole body");
  const auto first = rule.body.begin() + static_cast<std::ptrdiff_t>(begin);
  const auto last = rule.body.begin() + static_cast<std::ptrdiff_t>(end);
  const Relation& head = datalog[rule.head];
  Relation part{.arity = static_cast<std::uint32_t>(shared.size()),
                .name = fmt::format("part_{}", datalog.relations.size()),
                .predicate = head.predicate,
                .auxiliary = true,
                .where = head.where,
                .is_body_part = true};
  bool needs_bindings = false;
  for (auto atom = first; atom != last; ++atom) {
    const Relation& read = datalog[atom->relation];
    needs_bindings |= read.has_inputs();
    part.ordered |= read.ordered;
    part.growing |= read.growing;
    part.reaches_growth |= read.reaches_growth;
    part.traced |= read.traced;
  }
  const VariableSet bound = bound_as_written(rule, input_variables(rule, head), begin);
  for (const std::uint32_t variable : shared) {
    part.inputs.push_back(needs_bindings && bound.contains(variable));
  }
  Rule definition{.head = datalog.add(std::move(part)),
                  .variable_count = rule.variable_count,
                  .clause = rule.clause};
  definition.arguments = variable_patterns(shared);
  definition.body.assign(first, last);
  *first = {.relation = definition.head, .arguments = definition.arguments};
  rule.body.erase(first + 1, last);
  return definition;
}

}  // namespace oddslog
