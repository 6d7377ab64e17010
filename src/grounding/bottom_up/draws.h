#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/buffer.h"
#include "base/hash_map.h"
#include "language/program/clause.h"
#include "store/facts/tuple_set.h"

namespace oddslog {

// The choices of probabilistic clauses, numbered as the joins reach them. One grounding of a clause
// is a group of consecutive choices, one for each head.
class Draws {
 public:
  // The groundings of one clause.
  struct Table {
    explicit Table(const Clause& source);

    const Clause& clause;
    std::vector<std::uint32_t> variables;  // Whose values the keys are.
    TupleSet keys;
    Buffer<std::uint32_t> first_choice;  // By row of `keys`.
    bool has_constant_probabilities;
  };

  Table& table(const Clause& clause);
  // The first choice of the grounding. A new grounding's probabilities are evaluated and checked.
  std::uint32_t draw(Table& table, const Term* key, TermStore& terms);
  // What `draw` has had to say. It says so once.
  std::optional<Diagnostic> take_warning() { return std::exchange(warning_, std::nullopt); }

  [[nodiscard]] std::size_t size() const { return probabilities_.size(); }
  [[nodiscard]] std::span<const double> probabilities() const { return probabilities_; }
  [[nodiscard]] const std::deque<Table>& tables() const { return tables_; }

 private:
  std::deque<Table> tables_;
  HashMap<const Clause*, Table*> by_clause_;
  Buffer<double> probabilities_;
  std::vector<Term> bindings_;
  std::vector<double> group_;
  bool has_rescaled_ = false;
  std::optional<Diagnostic> warning_;
};

}  // namespace oddslog
