#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "grounding/top_down/chart.h"

namespace oddslog::top_down {

// An item of a collection, which is there in the worlds where its atom holds.
struct Collected {
  Term value;
  Id atom;
};

// The outcomes of one kCollect goal over all worlds. It goes along the items with the set of
// values that the folds can have so far, and makes an atom for each: a layered automaton. Equal
// values merge, so n uncertain items make n + 1 counts, though they make 2^n lists.
class Folding {
 public:
  Folding(const Goal& goal, const Span& where, Chart& chart, TermStore& terms, std::uint64_t limit,
          const Budget& budget);

  void add_group(Term key, std::vector<Collected> items);

  [[nodiscard]] std::size_t size() const { return outcome_atoms_.size(); }
  // The group, and a result for each fold.
  [[nodiscard]] std::span<const Term> values(std::size_t outcome) const {
    return std::span(outcomes_).subspan(outcome * (width_ + 1), width_ + 1);
  }
  // kNone if it holds in every world.
  [[nodiscard]] Id atom(std::size_t outcome) const { return outcome_atoms_[outcome]; }
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] bool has_split() const { return has_split_; }

 private:
  [[nodiscard]] Id condition(Id atom) const;
  void arrange(std::vector<Collected>& items);
  void split(std::span<const Collected> items);
  void absorb(std::span<Term> state, std::span<const Collected> items);
  Term with_item(Fold fold, Term so_far, Term item);
  Term result(Fold fold, Term state);
  Term compute(const Pattern& expression, Term left, Term right);
  bool is_less(Term left, Term right);
  void require_value(Term term) const;

  const Goal& goal_;
  const std::vector<Fold>& folds_;
  std::size_t width_;
  const Span& where_;
  Chart& chart_;
  TermStore& terms_;
  std::uint64_t limit_;
  const Budget& budget_;
  // The layer: for each state a value for each fold, which is kNoTerm before the first item.
  std::vector<Term> states_;
  std::vector<Id> state_atoms_;
  std::vector<Term> outcomes_;
  std::vector<Id> outcome_atoms_;
  std::uint64_t work_ = 0;
  std::uint64_t states_made_ = 0;
  bool has_split_ = false;
  Pattern sum_;
  Pattern quotient_;
};

}  // namespace oddslog::top_down
