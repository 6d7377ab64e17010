#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/buffer.h"
#include "oddslog/error.h"
#include "store/facts/census.h"
#include "store/facts/index.h"
#include "store/facts/probability_column.h"
#include "store/facts/tuples.h"

namespace oddslog {

// The given facts of one predicate, in the order given. Rows may repeat: each probabilistic row is
// a choice of its own, so loading needs no hashing. Indexes last, and catch up with added rows.
class FactTable {
 public:
  explicit FactTable(Signature signature) : signature_(signature), tuples_(signature.arity) {}
  FactTable(Signature signature, std::shared_ptr<const StoredRows> stored);

  [[nodiscard]] Signature signature() const { return signature_; }
  [[nodiscard]] const Tuples& tuples() const { return tuples_; }
  [[nodiscard]] Row size() const { return tuples_.size(); }
  [[nodiscard]] bool is_certain() const { return probabilities_.empty() && !has_stored_choices_; }
  // If false, every row is a choice.
  [[nodiscard]] bool may_have_certain_rows() const { return may_have_certain_rows_; }
  [[nodiscard]] double probability(Row row) const {
    if (row < tuples_.stored_size()) [[unlikely]]
      return tuples_.stored()->probability(row);
    return probabilities_.empty() ? kCertain : probabilities_[row - tuples_.stored_size()];
  }
  // Where the row was written; there is no column.
  [[nodiscard]] Location origin(Row row) const;

  // Adds `rows` rows that stand on consecutive lines from `line` (0: they have no lines).
  // `probabilities` has one entry a row, or none if all are certain.
  void append(std::size_t rows, std::span<const Term> cells, std::span<const double> probabilities,
              std::string_view file, std::uint64_t line);
  // Takes back the rows from `size` on, which no index has seen yet.
  void truncate(Row size);

  // The rows with just these arguments, ascending.
  std::vector<Row> rows_with(const Term* cells);
  // A table of the other rows, in their order. `rows` ascend. Stored rows are not copied.
  [[nodiscard]] FactTable without(std::span<const Row> rows) const;
  // Adds the rows of `other` from `first` up to `end`, with their origins.
  void append(const FactTable& other, Row first, Row end);

  Indexes& indexes() { return indexes_; }
  Census& census() { return census_; }

 private:
  struct Run {
    Row first_row;
    std::uint32_t file;
    std::uint64_t first_line;
  };

  [[nodiscard]] const Run* run_of(Row row) const;

  Signature signature_;
  Tuples tuples_;
  ProbabilityColumn probabilities_;  // Of the rows in memory.
  bool has_stored_choices_ = false;
  bool may_have_certain_rows_ = false;
  std::vector<std::string> files_;
  Buffer<Run> runs_;
  Indexes indexes_;
  Census census_;
};

}  // namespace oddslog
