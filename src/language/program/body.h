#pragma once

#include <cstddef>
#include <utility>

#include "language/program/clause.h"
#include "language/syntax/parser.h"

namespace oddslog {

// Fails unless `atom` can be a goal or a head: an atom or a compound within the arity limit.
void check_callable(Syntax atom);

// Says, in a kCall, what to tell the user if its predicate turns out to have no definition.
void explain_missing(const TermStore& terms, Goal& goal);

// Turns the bodies of one source into goals.
class BodyBuilder {
 public:
  explicit BodyBuilder(Parser::Warn warn = {}) : warn_(std::move(warn)) {}

  Conjunction build(Syntax body);

 private:
  void add_goal(Syntax syntax, Conjunction& goals);
  void add_branches(Syntax disjunction, Goal& goal);
  void add_conditional(Syntax syntax, Goal& goal);
  void add_forall(Syntax syntax, Goal& goal);
  void warn_about_output(Syntax syntax);

  Parser::Warn warn_;
  bool warned_ = false;
  std::size_t open_conditionals_ = 0;
};

// Visits every goal, nested ones too.
template <typename Visit>
void for_each_nested_goal(Conjunction& goals, const Visit& visit) {
  for (Goal& goal : goals) {
    visit(goal);
    for (Conjunction& branch : goal.branches) for_each_nested_goal(branch, visit);
  }
}

}  // namespace oddslog
