#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/function_ref.h"
#include "store/term/pattern.h"

namespace oddslog::top_down {

// The bindings of one use of a rule, with unification. A term of kind kVariable refers to the slot
// of its number. The variables of the call come first, then those of the rule's patterns, then any
// that answers have brought in. Nothing here recurses on the depth of a term.
class Frame {
 public:
  explicit Frame(TermStore& terms) : terms_(terms) {}

  void start(std::uint32_t call_variables, std::uint32_t rule_variables) {
    base_ = call_variables;
    slots_.assign(call_variables + rule_variables, kNoTerm);
  }
  void load(std::uint32_t call_variables, std::span<const Term> slots) {
    base_ = call_variables;
    slots_.assign(slots.begin(), slots.end());
  }
  // What the frame can be loaded from. A free variable's slot holds kNoTerm.
  [[nodiscard]] std::span<const Term> slots() const { return slots_; }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(slots_.size()); }
  // Adds free variables, and returns the number of the first.
  std::uint32_t add_variables(std::uint32_t count) {
    slots_.resize(slots_.size() + count, kNoTerm);
    return size() - count;
  }
  void add_slots(std::span<const Term> values) {
    slots_.insert(slots_.end(), values.begin(), values.end());
  }

  // With the occurs check. After a failure the frame is of no more use.
  bool unify(Term left, Term right);
  bool unify(const Pattern& pattern, Term term);
  // The same for each position, where `values` number their own `variables` from 0.
  template <typename Own>
  bool unify_all(std::span<const Own> own, std::span<const Term> values, std::uint32_t variables) {
    const std::uint32_t first = add_variables(variables);
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (!unify(own[i], variables == 0 ? values[i] : shifted(values[i], first))) return false;
    }
    return true;
  }

  // With all bindings applied.
  Term value(Term term);
  Term value(const Pattern& pattern) { return value(term_of(pattern)); }
  Term value_of_variable(std::uint32_t variable) { return value(term_of_variable(variable)); }

  // Sets `out` to the values, with their variables numbered from 0 in the order of appearance. So
  // two tuples that differ only in their variables' names become equal. Returns how many there are.
  template <typename Own>
  std::uint32_t canonical(std::span<const Own> own, std::vector<Term>& out) {
    out.clear();
    for (const Own& one : own) out.push_back(term_of(one));
    return renumber(out);
  }

  // With `offset` added to the number of each variable. Bindings play no part.
  Term shifted(Term term, std::uint32_t offset);

  // The compounds with variables that it has gone through since it was last asked.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

 private:
  static Term term_of(Term term) { return term; }
  Term term_of(const Pattern& pattern);
  Term term_of_variable(std::uint32_t variable) {
    const Term bound = slots_[base_ + variable];
    return bound != kNoTerm ? bound : variable_term(base_ + variable);
  }
  Term variable_term(std::uint32_t slot);
  [[nodiscard]] bool is_variable(Term term) const {
    return terms_.kind(term) == TermKind::kVariable;
  }
  [[nodiscard]] Term dereference(Term term) const;
  bool bind(std::uint32_t slot, Term term);
  std::uint32_t renumber(std::span<Term> values);
  // Replaces each variable, from left to right; if it `follows` bindings, each free one.
  Term rebuild(Term root, bool follows, FunctionRef<Term(std::uint32_t)> replace);

  TermStore& terms_;
  std::vector<Term> slots_;
  std::uint32_t base_ = 0;
  std::uint64_t work_ = 0;
  std::vector<Term> variables_;  // The terms of the first variables, to spare the store.
  // Scratch space.
  std::vector<std::pair<Term, Term>> equations_;
  std::vector<std::pair<Term, std::size_t>> open_compounds_;
  std::vector<Term> built_;
  std::vector<std::uint32_t> numbers_;
};

}  // namespace oddslog::top_down
