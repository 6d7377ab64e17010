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
  // From now on, aggregate/5 is that of library(aggregate).
  void know_aggregate() { knows_aggregate_ = true; }

 private:
  void add_goal(Syntax syntax, Conjunction& goals);
  void add_branches(Syntax disjunction, Goal& goal);
  void add_conditional(Syntax syntax, Goal& goal);
  void add_forall(Syntax syntax, Goal& goal);
  bool add_collection(Syntax syntax, Conjunction& goals);
  void warn_about_output(Syntax syntax);

  Parser::Warn warn_;
  bool warned_ = false;
  bool knows_aggregate_ = false;
  std::size_t open_conditionals_ = 0;
};

// Where a head has an argument such as `sum<X>`, makes it a variable that the body computes.
void expand_aggregate_head(Clause& clause, TermStore& terms);

// Visits every goal, nested ones too.
template <typename Goals, typename Visit>
void for_each_nested_goal(Goals& goals, const Visit& visit) {
  for (auto& goal : goals) {
    visit(goal);
    for (auto& branch : goal.branches) for_each_nested_goal(branch, visit);
  }
}

}  // namespace oddslog
