#include "program/request.h"

#include <fmt/core.h>

#include <utility>

#include "program/body.h"
#include "program/names.h"
#include "program/reader.h"
#include "syntax/parser.h"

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

Request read_query(const Program& program, TermStore& terms, const Source& source) {
  Parser parser(source, terms, program.prefixes);
  return build_request(parser.only_term(), std::nullopt, {});
}

Request read_evidence(const Program& program, TermStore& terms, const Source& source) {
  Parser parser(source, terms, program.prefixes);
  const Syntax literal = parser.only_term();
  return literal.is("=", 2) ? build_request(literal[0], literal[1], {})
                            : build_request(literal, std::nullopt, {});
}

}  // namespace oddslog
