#include "store/facts/tuple_set.h"

#include <numeric>
#include <vector>

namespace oddslog {
namespace {

constexpr Row kRowsToJudgeBy = 4096;

Columns all_columns(std::uint32_t arity) {
  Columns columns(arity);
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

std::size_t distinct_values(const Tuples& tuples, std::uint32_t column) {
  std::vector<Term> values(tuples.size());
  for (Row row = 0; row < tuples.size(); ++row) values[row] = tuples.cells(row)[column];
  std::sort(values.begin(), values.end());
  return std::unique(values.begin(), values.end()) - values.begin();
}

}  // namespace

TupleSet::TupleSet(std::uint32_t arity)
    : tuples_(arity),
      next_review_(arity > 1 ? kRowsToJudgeBy : kNoRow),
      others_(all_columns(arity)) {}

// A lead is chosen once, and given up for good when most rows are not the first with their value.
void TupleSet::review_lead() {
  if (lead_ == kNoLead) {
    std::uint32_t best = kNoLead;
    std::size_t most = size() * 3 / 4;
    for (std::uint32_t column = 0; column < tuples_.arity(); ++column) {
      const std::size_t distinct = distinct_values(tuples_, column);
      if (distinct <= most) continue;
      best = column;
      most = distinct;
    }
    if (best != kNoLead) arrange(best);
  } else if (others_.size() > 2 * firsts_.size()) {
    arrange(kNoLead);
  }
  next_review_ = lead_ == kNoLead ? kNoRow : size() + size() / 2;
}

// Changes nothing if memory runs out.
void TupleSet::arrange(std::uint32_t lead) {
  KeyMap firsts(Columns{lead});
  KeyMap others(others_.columns());
  for (Row row = 0; row < size(); ++row) {
    const Term* cells = tuples_.cells(row);
    Row* first = lead == kNoLead ? nullptr : &firsts.place(tuples_, cells + lead);
    (first != nullptr && *first == kNoRow ? *first : others.place(tuples_, cells)) = row;
  }
  firsts_ = std::move(firsts);
  others_ = std::move(others);
  lead_ = lead;
}

}  // namespace oddslog
