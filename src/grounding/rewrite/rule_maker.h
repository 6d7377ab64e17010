#pragma once

#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/rule_draft.h"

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
  void finish(RuleDraft& draft);

  [[nodiscard]] bool joins_each_proof(const Conjunction& goals, bool in_library) const;
  // Leaves the program to the top-down grounder.
  [[noreturn]] void refuse_goal(const RuleDraft& draft, const Goal& goal) const;
  // What goes wrong inside the library is the fault of the call that entered it.
  [[nodiscard]] Span blame(const RuleDraft& draft, Span where) const;

  Predicates& predicates_;
  CallTable& calls_;
  TermStore& terms_;
  Datalog& datalog_;
  HashMap<const Clause*, std::vector<Pattern>> keys_;
};

}  // namespace oddslog
