#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "grounding/rewrite/call_table.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/substitution.h"

namespace oddslog {

// Makes the rules of a variant from a predicate's definitions, following the bindings of its call
// through each body from left to right.
class RuleMaker {
 public:
  RuleMaker(Predicates& predicates, CallTable& calls, TermStore& terms, Datalog& datalog)
      : predicates_(predicates), calls_(calls), terms_(terms), datalog_(datalog) {}

  void make(const CallTable::Variant& variant, const Definition& definition);
  void pass_on_facts(const CallTable::Variant& variant);

 private:
  // A rule in the making. A disjunction forks it.
  struct Draft {
    const CallTable::Variant& variant;
    const Definition& definition;
    Rule rule;
    Substitution substitution;
    VariableSet bound;
    std::vector<std::span<const Goal>> pending;  // The last is next.
    std::size_t forks = 1;
  };

  // The add_ functions return whether the draft goes on. If not, they have finished or dropped it.
  void complete(Draft draft);
  bool add(Draft& draft, const Goal& goal);
  bool add_call(Draft& draft, const Predicate& named, const std::vector<Pattern>& arguments,
                Span where, bool negated);
  bool add_builtin(Draft& draft, const Goal& goal, bool negated);
  bool add_unification(Draft& draft, const Pattern& left, const Pattern& right, Span where);
  bool add_disjunction(Draft& draft, const Goal& goal);
  bool add_negation(Draft& draft, const Goal& goal);
  bool add_once(Draft& draft, const Goal& goal);
  bool add_part(Draft& draft, const Goal& goal, const VariableSet& shared);
  bool add_error(Draft& draft, Error error);
  void add_computation(Draft& draft, Subgoal subgoal);
  void finish(Draft& draft);
  void close_key(Draft& draft) const;

  // What goes wrong inside the library is the fault of the call that entered it.
  [[nodiscard]] Span blame(const Draft& draft, Span where) const;
  // The pattern with a term of kind kVariable for each unbound variable.
  [[nodiscard]] Pattern freeze(const Draft& draft, const Pattern& pattern) const;
  static VariableSet used_later(const Draft& draft);
  // The name of a variable in `patterns` that the draft has not bound.
  static std::string unbound_name(const Draft& draft, const std::vector<Pattern>& patterns);

  Predicates& predicates_;
  CallTable& calls_;
  TermStore& terms_;
  Datalog& datalog_;
  std::unordered_map<const Clause*, std::vector<Pattern>> keys_;
};

}  // namespace oddslog
