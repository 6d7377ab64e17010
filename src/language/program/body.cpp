#include "language/program/body.h"

#include <fmt/core.h>

#include <optional>

#include "base/limits.h"
#include "language/program/library.h"
#include "language/program/names.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

bool is_disjunction(Syntax syntax) { return syntax.is(";", 2) || syntax.is("|", 2); }

bool is_if_then(Syntax syntax) { return syntax.is("->", 2) || syntax.is("*->", 2); }

bool is_conditional(Syntax syntax) {
  return is_if_then(is_disjunction(syntax) ? syntax[0] : syntax);
}

std::size_t count_goals(Conjunction& goals) {
  std::size_t count = 0;
  for_each_nested_goal(goals, [&](const Goal&) { ++count; });
  return count;
}

// These stand behind library predicates, whose names a program may take for itself.
std::optional<Goal::Meta> find_meta(Syntax goal) {
  if (goal.name() == "$call" && goal.arity() > 0) return Goal::Meta::kCall;
  if (goal.is("$subquery", 4)) return Goal::Meta::kSubquery;
  if (goal.is("$keys", 2)) return Goal::Meta::kKeys;
  return std::nullopt;
}

// For a goal that holds no other goals.
void set_simple_goal(Syntax syntax, Goal& goal) {
  if (syntax.is_variable()) {
    goal.kind = Goal::Kind::kMeta;
    goal.predicate = {syntax.tree().terms.atom("call"), 1};
    goal.arguments = {syntax.pattern()};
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
    } else if (const std::optional<Goal::Meta> meta = find_meta(syntax)) {
      goal.kind = Goal::Kind::kMeta;
      goal.meta = *meta;
    } else {
      explain_missing(syntax.tree().terms, goal);
    }
  }
}

void check_body_length(Syntax body, std::size_t goals) {
  if (goals <= limits::kBodyGoals) return;
  fail(body.where(), fmt::format("a conjunction may have at most {} goals", limits::kBodyGoals),
       "move some of them to a rule of their own");
}

}  // namespace

void explain_missing(const TermStore& terms, Goal& goal) {
  const std::string_view name = terms.text(goal.predicate.name);
  const std::uint32_t arity = goal.predicate.arity;
  if (const auto lacking = find_lacking(name, arity)) {
    if (!lacking->definable) goal.kind = Goal::Kind::kRefused;
    goal.refusal = name == "!" ? "the cut (!)" : fmt::format("{}/{}", name, arity);
    goal.refusal += " is not supported";
    goal.hint = lacking->hint;
  } else if (is_reserved(name, arity)) {
    goal.refusal = fmt::format("{}/{} cannot be queried or observed", name, arity);
    goal.hint = "write a rule with this body, and name its head";
  } else if (name == ":" && arity == 2) {
    goal.refusal = "the name before `:` is not a declared prefix, and scopes are not supported";
    goal.hint = "declare a prefix before its first use: `:- prefix(name, 'IRI').`";
  } else if (name == "not" && arity > 1) {
    goal.hint = "to negate a conjunction, give it parentheses of its own: not((a, b))";
  } else if (arity == 1 ? name == "~" || name == "-" : arity == 2 && name == "&") {
    goal.hint = "negation is written `\\+`, and conjunction `,`";
  } else if (const std::string_view library = library_defining(name, arity); !library.empty()) {
    goal.hint = fmt::format("for this predicate, add `:- use_module(library({})).`", library);
  }
}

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
  if (add_collection(syntax, goals)) return;
  Goal& goal = goals.emplace_back();
  goal.where = syntax.where();
  if (is_conditional(syntax)) {
    add_conditional(syntax, goal);
  } else if (is_disjunction(syntax)) {
    goal.kind = Goal::Kind::kOr;
    add_branches(syntax, goal);
  } else if (syntax.is_negation() || syntax.is("once", 1)) {
    goal.kind = syntax.is_negation() ? Goal::Kind::kNot : Goal::Kind::kOnce;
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
    if (is_disjunction(next) && !is_conditional(next)) {
      pending.insert(pending.end(), {next[1], next[0]});
    } else {
      goal.branches.push_back(build(next));
    }
  }
}

// (C -> T ; E) is (once(C), T ; \+C, E). With `*->`, every solution of C counts.
void BodyBuilder::add_conditional(Syntax syntax, Goal& goal) {
  const Syntax if_then = is_if_then(syntax) ? syntax : syntax[0];
  if (++open_conditionals_ > limits::kNesting) {
    fail(if_then.where(),
         fmt::format("if-then-else may be nested at most {} deep", limits::kNesting));
  }
  Conjunction then(1);
  then[0].kind = if_then.is("->", 2) ? Goal::Kind::kOnce : Goal::Kind::kOr;
  then[0].where = if_then[0].where();
  add_branches(if_then[0], then[0]);
  check_body_length(if_then[0], count_goals(then));  // It is about to be doubled.
  Conjunction otherwise = then;
  otherwise[0].kind = Goal::Kind::kNot;
  const auto add_branch = [&](Conjunction branch, Syntax rest) {
    for (Goal& next : build(rest)) branch.push_back(std::move(next));
    goal.branches.push_back(std::move(branch));
  };
  goal.kind = Goal::Kind::kOr;
  add_branch(std::move(then), if_then[1]);
  if (!is_if_then(syntax)) add_branch(std::move(otherwise), syntax[1]);
  --open_conditionals_;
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
