#include "language/program/body.h"

#include <fmt/core.h>

#include "base/limits.h"
#include "language/program/library.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// Says what to tell the user if the goal turns out to have no definition.
void explain_missing(Syntax syntax, Goal& goal) {
  const TermStore& terms = syntax.tree().terms;
  if (const auto lacking = find_lacking(syntax.name(), syntax.arity())) {
    if (!lacking->definable) goal.kind = Goal::Kind::kRefused;
    goal.refusal = syntax.is("!", 0)    ? "the cut (!)"
                   : syntax.is("->", 2) ? "if-then-else (->)"
                                        : fmt::format("{}/{}", syntax.name(), syntax.arity());
    goal.refusal += " is not supported in a body";
    goal.hint = lacking->hint;
  } else if (syntax.is(":", 2)) {
    goal.refusal = "the name before `:` is not a declared prefix, and scopes are not supported";
    goal.hint = "declare a prefix before its first use: `:- prefix(name, 'IRI').`";
  } else if (syntax.name() == "not" && syntax.arity() > 1) {
    goal.hint = "to negate a conjunction, give it parentheses of its own: not((a, b))";
  } else if (syntax.is("~", 1) || syntax.is("-", 1) || syntax.is("&", 2)) {
    goal.hint = "negation is written `\\+`, and conjunction `,`";
  } else if (is_list_predicate(terms, goal.predicate)) {
    goal.hint = "for the predicates on lists, add `:- use_module(library(lists)).`";
  }
}

// For a goal that holds no other goals.
void set_simple_goal(Syntax syntax, Goal& goal) {
  if (syntax.is_variable()) {
    goal.kind = Goal::Kind::kRefused;
    goal.refusal = "a variable as a goal (call/1) is not supported";
    goal.hint = "a name that begins with a capital letter is a variable";
    return;
  }
  check_callable(syntax);
  if (syntax.is("fail", 0) || syntax.is("false", 0)) {
    goal.kind = Goal::Kind::kOr;
    return;
  }
  goal.arguments = syntax.argument_patterns();
  goal.builtin = find_builtin(syntax.name(), syntax.arity());
  if (syntax.is("=", 2)) {
    goal.kind = Goal::Kind::kUnify;
  } else if (syntax.is("\\=", 2)) {
    goal.kind = Goal::Kind::kUnify;
    Goal negation{.kind = Goal::Kind::kNot, .where = goal.where};
    negation.branches.emplace_back().push_back(std::move(goal));
    goal = std::move(negation);
  } else {
    goal.predicate = syntax.signature();
    if (goal.builtin != nullptr) {
      goal.kind = Goal::Kind::kBuiltin;
    } else {
      explain_missing(syntax, goal);
    }
  }
}

void check_body_length(Syntax body, std::size_t goals) {
  if (goals <= limits::kBodyGoals) return;
  fail(body.where(), fmt::format("a conjunction may have at most {} goals", limits::kBodyGoals),
       "move some of them to a rule of their own");
}

}  // namespace

void check_callable(Syntax atom) {
  if (atom.is_variable()) {
    fail(atom.where(), "expected an atom, found a variable",
         "a name that begins with a capital letter is a variable; put it in single quotes");
  }
  if (!atom.is_callable()) {
    fail(atom.where(), "expected an atom, found " + cite_term(atom.tree().terms, atom.term()));
  }
  if (atom.arity() > limits::kArity) {
    fail(atom.where(), fmt::format("a predicate may have at most {} arguments", limits::kArity));
  }
}

Conjunction BodyBuilder::build(Syntax body) {
  const std::vector<Syntax> parts = body.operands(",");
  check_body_length(body, parts.size());
  Conjunction goals;
  goals.reserve(parts.size());
  for (const Syntax part : parts) add_goal(part, goals);
  return goals;
}

void BodyBuilder::add_goal(Syntax syntax, Conjunction& goals) {
  if (syntax.is("true", 0)) return;
  if (is_output(syntax.name(), syntax.arity())) return warn_about_output(syntax);
  Goal& goal = goals.emplace_back();
  goal.where = syntax.where();
  if (syntax.is(";", 2) || syntax.is("|", 2)) {
    goal.kind = Goal::Kind::kOr;
    add_branches(syntax, goal);
  } else if (syntax.is_negation()) {
    goal.kind = Goal::Kind::kNot;
    add_branches(syntax[0], goal);
  } else if (syntax.is("forall", 2)) {
    add_forall(syntax, goal);
  } else {
    set_simple_goal(syntax, goal);
  }
}

void BodyBuilder::add_branches(Syntax disjunction, Goal& goal) {
  for (std::vector<Syntax> pending{disjunction}; !pending.empty();) {
    const Syntax next = pending.back();
    pending.pop_back();
    if (next.is(";", 2) || next.is("|", 2)) {
      pending.insert(pending.end(), {next[1], next[0]});
    } else {
      goal.branches.push_back(build(next));
    }
  }
}

// forall(A, B) is \+ (A, \+ B).
void BodyBuilder::add_forall(Syntax syntax, Goal& goal) {
  goal.kind = Goal::Kind::kNot;
  Goal& exception = goal.branches.emplace_back(build(syntax[0])).emplace_back();
  exception.kind = Goal::Kind::kNot;
  exception.where = syntax[1].where();
  add_branches(syntax[1], exception);
}

void BodyBuilder::warn_about_output(Syntax syntax) {
  if (!warn_ || std::exchange(warned_, true)) return;
  warn_(diagnose(syntax.where(), fmt::format("{}/{} succeeds without printing anything",
                                             syntax.name(), syntax.arity())));
}

}  // namespace oddslog
