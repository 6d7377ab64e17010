#include "store/facts/index.h"

#include <algorithm>
#include <array>

namespace oddslog {

void Index::update(const Tuples& tuples, Row end) {
  const Row begin = indexed_rows();
  if (begin >= end) return;
  next_.reserve(end);
  last_.expect(tuples, begin, end);
  const Columns& key_columns = columns();
  std::array<Term, limits::kArity> few;
  std::vector<Term> many(key_columns.size() > few.size() ? key_columns.size() : 0);
  Term* key = many.empty() ? few.data() : many.data();
  for (Row row = begin; row < end; ++row) {
    const Term* cells = tuples.cells(row);
    for (std::size_t i = 0; i < key_columns.size(); ++i) key[i] = cells[key_columns[i]];
    Row& last = last_.place(tuples, key);
    next_.push_back(last == kNoRow ? row : next_[last]);
    if (last != kNoRow) next_[last] = row;
    last = row;
  }
}

Index* Indexes::find(const Columns& columns) {
  const auto found = std::find_if(indexes_.begin(), indexes_.end(),
                                  [&](const Index& index) { return index.columns() == columns; });
  return found != indexes_.end() ? &*found : nullptr;
}

Index& Indexes::on(const Columns& columns) {
  Index* found = find(columns);
  return found != nullptr ? *found : indexes_.emplace_back(columns);
}

bool Indexes::is_worth_having(const Columns& columns) {
  constexpr unsigned kScansPerBuild = 4;
  return find(columns) != nullptr || ++scans_ > kScansPerBuild;
}

}  // namespace oddslog
