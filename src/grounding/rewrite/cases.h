#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/predicates.h"

namespace oddslog {

// Specialises predicates on constants. Where most heads and most calls of a predicate have a
// constant in one column, as the middle one of triple(S,P,O), each constant gets a case: a
// predicate with only the rules that match it. The cases have their own sizes, recursions and
// demand, as if they had been written apart. A call with a variable there reads their union.
class Cases {
 public:
  Cases(const Program& program, TermStore& terms) : program_(program), terms_(terms) {}

  // For calls from outside the program, all before the first `select`.
  void count_call(Signature predicate, const std::vector<Pattern>& arguments);

  // What answers the call: `predicate` itself, one of its cases, or their union. Needs a modeless
  // predicate.
  const Predicate& select(const Predicate& predicate, const std::vector<Pattern>& arguments);

 private:
  struct Split {
    std::uint32_t column = 0;
    HashMap<Term, Predicate*> cases;
    std::size_t head_constants = 0;
    bool has_open_rules = false;  // Some heads have a variable in the column.
    const Predicate* whole = nullptr;
  };

  std::optional<std::uint32_t> choose_column(const Predicate& predicate);
  Split split(const Predicate& predicate, std::uint32_t column);
  Predicate& add_case(const Predicate& predicate, Split& split, Term constant);
  Definition rule_of_union(const Predicate& one_case);
  Definition outside(Definition rule, std::uint32_t column, Term constants);

  const Program& program_;
  TermStore& terms_;
  // By column: the calls with a constant there, less those without.
  HashMap<Signature, std::vector<std::int64_t>> balances_;
  bool has_counted_program_ = false;
  HashMap<const Predicate*, std::optional<Split>> splits_;
  std::deque<Predicate> predicates_;
  std::deque<Conjunction> bodies_;
};

}  // namespace oddslog
