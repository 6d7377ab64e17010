#pragma once

#include <deque>

#include "base/hash_map.h"
#include "store/facts/fact_table.h"
#include "store/term/term_store.h"

namespace oddslog {

// The terms and given facts of a model. Queries read it and add only terms and indexes.
class Database {
 public:
  TermStore& terms() { return terms_; }
  [[nodiscard]] const TermStore& terms() const { return terms_; }

  // Makes an empty table if there is none; a predicate with a table counts as defined.
  FactTable& table(Signature signature) {
    if (FactTable* found = find(signature)) return *found;
    return *(by_signature_[signature] = &tables_.emplace_back(signature));
  }
  [[nodiscard]] FactTable* find(Signature signature) const {
    const auto found = by_signature_.find(signature);
    return found == by_signature_.end() ? nullptr : found->second;
  }
  // In the order they were made.
  [[nodiscard]] const std::deque<FactTable>& tables() const { return tables_; }

 private:
  TermStore terms_;
  std::deque<FactTable> tables_;
  HashMap<Signature, FactTable*> by_signature_;
};

}  // namespace oddslog
