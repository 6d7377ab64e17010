#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/context.h"
#include "base/hash_map.h"
#include "store/facts/fact_table.h"
#include "store/term/term_store.h"

namespace oddslog {

// Looks at the rows that a model gains, whatever they were read from, for what no one cell shows:
// probabilistic rows that repeat, and one name in two spellings. Its work is bounded, so it checks
// only a part of very large data.
class RowAudit {
 public:
  explicit RowAudit(const TermStore& terms) : terms_(terms) {}

  // The rows of a table from `first` on. Repeats can be told only if they have `all_values`.
  struct Addition {
    const FactTable* table;
    Row first;
    bool all_values;
  };
  void check(std::span<const Addition> additions, const Context& context);
  void check(const FactTable& table, Row first, bool all_values, const Context& context) {
    const Addition addition{&table, first, all_values};
    check({&addition, 1}, context);
  }

 private:
  void check_spellings(const FactTable& table, Row first, const Context& context);
  bool is_new_name(Term term);
  // The name that was seen before and looks like `atom`; else kNoTerm.
  Term earlier_spelling(Term atom);

  const TermStore& terms_;
  std::vector<bool> seen_;  // By term.
  std::size_t names_ = 0;
  // Names that folding leaves alone cannot look like each other, so they wait here until one comes
  // that it changes. In generated data none may.
  std::vector<Term> plain_;
  HashMap<std::uint64_t, Term> by_folded_text_;  // By its hash.
  std::string folded_;
};

}  // namespace oddslog
