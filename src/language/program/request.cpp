#include "language/program/request.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/near_name.h"
#include "language/program/body.h"
#include "language/program/names.h"
#include "language/program/reader.h"
#include "language/syntax/parser.h"

namespace oddslog {
namespace {

void check_requested(Syntax goal, bool has_body) {
  while (goal.is_negation()) goal = goal[0];
  if (goal.is_variable() && has_body) return;
  check_callable(goal);
  if (goal.is(",", 2) || goal.is(";", 2) || goal.is("|", 2) || goal.is("forall", 2)) {
    refuse(goal.where(), "a query or an observation must be a single atom",
           "write a rule with this body, and name its head");
  }
  const std::optional<Lacking> lacking = find_lacking(goal.name(), goal.arity());
  if ((lacking && !lacking->definable) || is_output(goal.name(), goal.arity())) {
    refuse(goal.where(),
           fmt::format("{}/{} cannot be queried or observed", goal.name(), goal.arity()));
  }
}

}  // namespace

Request build_request(Syntax goal, std::optional<Syntax> value, Conjunction body) {
  check_requested(goal, !body.empty());
  Request request{.goal = goal.pattern(),
                  .body = std::move(body),
                  .variables = goal.tree().variables,
                  .where = goal.where()};
  if (value) {
    const bool is_open = value->is_variable() && !request.body.empty();
    if (!is_open && !value->is("true", 0) && !value->is("false", 0)) {
      fail(value->where(), "the value of an observation must be `true` or `false`");
    }
    request.value = value->pattern();
  }
  return request;
}

std::optional<Diagnostic> doubt_of_observation(const Request& request) {
  const auto named = std::ranges::find_if(
      request.variables, [](const std::string& name) { return !name.starts_with('_'); });
  if (!request.body.empty() || named == request.variables.end()) return std::nullopt;
  return diagnose(
      request.where,
      fmt::format("{} is a variable, so every instance of this atom is observed", *named),
      "put a constant in single quotes; if every instance is meant, write `_`");
}

std::optional<Diagnostic> doubt_of_name(Syntax fact) {
  if (fact.arity() == 1 && (is_near_name(fact.name(), "query") || fact.name() == "queries")) {
    return diagnose(fact.where(),
                    fmt::format("{}/1 is an ordinary fact, and asks nothing", fact.name()),
                    "a query is `query(Atom).`");
  }
  if (fact.arity() == 0 || !is_near_name(fact.name(), "evidence")) return std::nullopt;
  return diagnose(
      fact.where(),
      fmt::format("{}/{} is an ordinary fact, and observes nothing", fact.name(), fact.arity()),
      "an observation is `evidence(Atom).` or `evidence(Atom, false).`");
}

Request read_query(const Program& program, TermStore& terms, const Source& source,
                   const Parser::Warn& warn) {
  Parser parser(source, terms, program.prefixes, warn);
  return build_request(parser.only_term(), std::nullopt, {});
}

Request read_evidence(const Program& program, TermStore& terms, const Source& source,
                      const Parser::Warn& warn) {
  Parser parser(source, terms, program.prefixes, warn);
  const Syntax literal = parser.only_term();
  return literal.is("=", 2) ? build_request(literal[0], literal[1], {})
                            : build_request(literal, std::nullopt, {});
}

}  // namespace oddslog
