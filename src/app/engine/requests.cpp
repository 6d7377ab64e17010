#include "app/engine/requests.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash_map.h"
#include "base/limits.h"
#include "grounding/rewrite/substitution.h"
#include "grounding/rewrite/variable_set.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

std::vector<std::uint32_t> variables_of(const Request& request) {
  VariableSet variables;
  variables.add_all(request.goal);
  if (request.value) variables.add_all(*request.value);
  return variables.members();
}

Pattern thaw(const TermStore& terms, Term term, Span where, std::size_t depth = 0) {
  if (depth > limits::kNesting) {
    fail(where, fmt::format("a variable may lie at most {} deep in a goal", limits::kNesting));
  }
  if (is_ground(terms, term)) return Pattern::of_constant(term);
  if (terms.kind(term) == TermKind::kVariable)
    return Pattern::of_variable(terms.variable_number(term));
  Pattern compound{Pattern::Kind::kCompound, terms.functor(term)};
  for (const Term argument : terms.arguments(term))
    compound.arguments.push_back(thaw(terms, argument, where, depth + 1));
  return compound;
}

// Nothing if the goal, without its negations, is not an atom.
std::optional<Ask> decode_goal(Pattern goal, const TermStore& terms) {
  Ask ask;
  for (;; ask.negated = !ask.negated) {
    if (goal.is_variable() || terms.kind(terms.functor(goal.term)) != TermKind::kAtom) return {};
    ask.arguments = arguments_of(terms, goal);
    ask.predicate = {terms.functor(goal.term), static_cast<std::uint32_t>(ask.arguments.size())};
    const std::string_view name = terms.text(ask.predicate.name);
    if (ask.predicate.arity != 1 || (name != "\\+" && name != "not")) break;
    goal = ask.arguments[0];
  }
  for_each_variable(ask.arguments, [&](std::uint32_t variable) {
    ask.variable_count = std::max(ask.variable_count, variable + 1);
  });
  return ask;
}

}  // namespace

Ask ask_for_instances(const Request& request, TermStore& terms) {
  return {.predicate = {terms.atom("query"), 1},
          .arguments = variable_patterns(variables_of(request)),
          .variable_count = static_cast<std::uint32_t>(request.variables.size()),
          .where = request.where,
          .body_of = &request};
}

std::optional<Ask> ask_of_instance(const Request& request, std::span<const Term> values,
                                   TermStore& terms) {
  const std::vector<std::uint32_t> variables = variables_of(request);
  const auto instance = [&](const Pattern& pattern) {
    if (values.empty()) return pattern;
    return replace_variables(terms, pattern, [&](std::uint32_t variable) {
      const auto column = std::lower_bound(variables.begin(), variables.end(), variable);
      return thaw(terms, values[column - variables.begin()], request.where);
    });
  };
  const Pattern goal = instance(request.goal);
  std::optional<Ask> ask = decode_goal(goal, terms);
  if (!ask) {
    std::string text;
    write_pattern(text, terms, goal, request.variables);
    fail(request.where, fmt::format("{} is not an atom that can be asked about or observed", text));
  }
  ask->where = request.where;
  if (!request.value) return ask;
  const Pattern value = instance(*request.value);
  const auto is = [&](std::string_view name) {
    return value == Pattern::of_constant(terms.atom(name));
  };
  if (is("none")) return {};
  if (!is("true") && !is("false"))
    fail(request.where, "the value of evidence must be true or false");
  ask->negated = ask->negated != is("false");
  return ask;
}

void add_uses(const Conjunction& goals, HashSet<Signature>& uses) {
  for (const Goal& goal : goals) {
    if (goal.kind == Goal::Kind::kCall) uses.insert(goal.predicate);
    for (const Conjunction& branch : goal.branches) add_uses(branch, uses);
  }
}

void add_uses(const Request& request, const TermStore& terms, HashSet<Signature>& uses) {
  if (const std::optional<Ask> ask = decode_goal(request.goal, terms)) uses.insert(ask->predicate);
  add_uses(request.body, uses);
}

}  // namespace oddslog
