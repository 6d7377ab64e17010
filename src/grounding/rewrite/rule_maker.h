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
  struct RuleDraft {
    const CallTable::Variant& variant;
    const Definition& definition;
    Rule rule;
    Substitution substitution;
    VariableSet bound;
    std::vector<std::span<const Goal>> pending;  // The last is next.
    std::size_t forks = 1;
  };

  // The add_ functions return whether the draft goes on. If not, they have finished or dropped it.
  void complete(RuleDraft draft);
  bool add(RuleDraft& draft, const Goal& goal);
  bool add_call(RuleDraft& draft, const Predicate& named, const std::vector<Pattern>& arguments,
                Span where, bool negated);
  bool add_builtin(RuleDraft& draft, const Goal& goal, bool negated);
  bool add_unification(RuleDraft& draft, const Pattern& left, const Pattern& right, Span where);
  bool add_disjunction(RuleDraft& draft, const Goal& goal);
  bool add_negation(RuleDraft& draft, const Goal& goal);
  bool add_once(RuleDraft& draft, const Goal& goal);
  bool add_collection(RuleDraft& draft, const Goal& written);
  bool add_part(RuleDraft& draft, const Goal& goal, const VariableSet& shared);
  bool add_error(RuleDraft& draft, Error error);
  void add_computation(RuleDraft& draft, Subgoal subgoal);
  void finish(RuleDraft& draft);
  void close_key(RuleDraft& draft) const;

  [[nodiscard]] bool joins_each_proof(const Conjunction& goals, bool in_library) const;
  static Definition part_definition(const RuleDraft& draft, Span where);
  // Leaves the program to the top-down grounder.
  [[noreturn]] void refuse_goal(const RuleDraft& draft, const Goal& goal) const;
  // What goes wrong inside the library is the fault of the call that entered it.
  [[nodiscard]] Span blame(const RuleDraft& draft, Span where) const;
  // The pattern with a term of kind kVariable for each unbound variable.
  [[nodiscard]] Pattern freeze(const RuleDraft& draft, const Pattern& pattern) const;
  static VariableSet used_later(const RuleDraft& draft);
  // The name of a variable in `patterns` that the draft has not bound.
  static std::string unbound_name(const RuleDraft& draft, const std::vector<Pattern>& patterns);

  Predicates& predicates_;
  CallTable& calls_;
  TermStore& terms_;
  Datalog& datalog_;
  std::unordered_map<const Clause*, std::vector<Pattern>> keys_;
};

}  // namespace oddslog
