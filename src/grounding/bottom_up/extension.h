#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "base/buffer.h"
#include "grounding/bottom_up/consumer.h"
#include "grounding/bottom_up/draws.h"
#include "grounding/rewrite/datalog.h"
#include "store/facts/census.h"
#include "store/facts/index.h"
#include "store/facts/tuple_set.h"

namespace oddslog {

// The atoms of one relation. While its component runs, rows below `old_end` were seen by an
// earlier round, rows below `visible_end` are seen by this one, and the rest by the next. The
// delta is the rows between the two, and the `revised` ones. Afterwards all rows are old.
class Extension {
 public:
  explicit Extension(const Relation& relation);

  [[nodiscard]] const Tuples& tuples() const { return facts_ ? facts_->tuples() : atoms.tuples(); }
  Indexes& indexes() { return facts_ ? facts_->indexes() : indexes_; }
  Census& census() { return facts_ ? facts_->census() : census_; }

  [[nodiscard]] bool is_revised(Row row) const {
    return row < marks_.size() && (marks_[row] & kNow);
  }
  [[nodiscard]] bool has_delta() const { return old_end < visible_end || !revised.empty(); }
  // Puts a row in the next round's delta.
  void revise(Row row);
  // Starts the next round.
  void advance();
  // Ends the last round. What that round added, if it was cut short, stays invisible.
  void close();
  // Frees the means of finding atoms, once nothing but their values is needed.
  void freeze() {
    atoms.freeze();
    indexes_ = {};
  }

  // Whether the atom is known to hold in every world. Kept only where a negation needs it.
  [[nodiscard]] bool is_sure(Row row) const {
    if (facts_) return facts_->probability(row) == kCertain;
    return row < marks_.size() && (marks_[row] & kSure);
  }
  void make_sure(Row row);

  TupleSet atoms;  // Empty for given facts.
  Row old_end = 0;
  Row visible_end = 0;
  Buffer<Row> revised;
  // False until its component has reached the fixpoint from complete relations.
  bool complete = false;

 private:
  enum Mark : std::uint8_t { kNow = 1, kNext = 2, kSure = 4 };

  FactTable* facts_;
  Indexes indexes_;
  Census census_;
  Buffer<std::uint8_t> marks_;
  Buffer<Row> next_revised_;
};

// All that an evaluation has derived. It is consistent after an exception, too.
struct Materialisation {
  explicit Materialisation(const Datalog& datalog) : program(datalog) {
    for (const Relation& relation : program.relations) extensions.emplace_back(relation);
  }

  Extension& operator[](RelationId id) { return extensions[raw(id)]; }
  const Extension& operator[](RelationId id) const { return extensions[raw(id)]; }

  const Datalog& program;
  std::deque<Extension> extensions;
  Draws draws;
};

}  // namespace oddslog
