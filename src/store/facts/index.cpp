#include "store/facts/index.h"

#include <algorithm>
#include <array>
#include <atomic>

#include "base/lazy.h"

namespace oddslog {

// A file has an index of each single column. A longer key goes by its most telling column, and
// skips the rows that differ in the others. Once that has cost as much as indexing the key would,
// it is indexed in memory. Both ways give the same rows, so the switch may come at any time.
class Index::Stored {
 public:
  Stored(const Tuples& tuples, const Columns& columns)
      : tuples_(tuples), rows_(*tuples.stored()), columns_(columns) {
    const auto distinct = [&](std::uint32_t column) {
      return rows_.summary.columns[column].distinct;
    };
    lead_ = std::ranges::max_element(columns, {}, distinct) - columns.begin();
  }

  [[nodiscard]] const Tuples& tuples() const { return tuples_; }

  [[nodiscard]] Row first(const Term* key) const {
    if (const Index* whole = whole_.peek()) return whole->first_in_memory(tuples_, key);
    return skip_others(rows_.first(columns_[lead_], key[lead_]), key);
  }

  [[nodiscard]] Row next(Row row) const {
    if (columns_.size() == 1) return rows_.next(columns_[0], row);
    if (const Index* whole = whole_.peek()) return whole->next(row);
    return skip_others(rows_.next(columns_[lead_], row), key_of(row).data());
  }

  [[nodiscard]] std::array<Term, limits::kArity> key_of(Row row) const {
    std::array<Term, limits::kArity> key;
    const Term* cells = rows_.cells(row);
    for (std::size_t i = 0; i < columns_.size(); ++i) key[i] = cells[columns_[i]];
    return key;
  }

 private:
  static constexpr std::uint64_t kFreeSkips = 8;

  [[nodiscard]] Row skip_others(Row row, const Term* key) const {
    if (columns_.size() == 1) return row;
    std::uint64_t skips = 0;
    for (; row != kNoRow && !std::equal(key, key + columns_.size(), key_of(row).begin()); ++skips) {
      row = rows_.next(columns_[lead_], row);
    }
    if (skips > kFreeSkips && (skips_ += skips) > rows_.summary.rows) {
      whole_.get([&] {
        Index whole(columns_);
        whole.add_rows(tuples_, rows_.summary.rows);
        return whole;
      });
    }
    return row;
  }

  const Tuples& tuples_;
  const StoredRows& rows_;
  Columns columns_;
  std::size_t lead_;
  mutable std::atomic<std::uint64_t> skips_ = 0;
  Lazy<Index> whole_;
};

Index::Index(Columns columns) : last_(std::move(columns)) {}
Index::Index(Index&&) noexcept = default;
Index& Index::operator=(Index&&) noexcept = default;
Index::~Index() = default;

Row Index::first_stored(const Term* key) const {
  const Row row = stored_->first(key);
  return row != kNoRow || next_.empty() ? row : first_in_memory(stored_->tuples(), key);
}

Row Index::next_stored(Row row) const {
  const Row next = stored_->next(row);
  if (next != kNoRow || next_.empty()) return next;
  return first_in_memory(stored_->tuples(), stored_->key_of(row).data());
}

void Index::update(const Tuples& tuples, Row end) {
  if (indexed_rows() == 0 && tuples.stored_size() > 0 && !columns().empty()) {
    stored_ = std::make_unique<Stored>(tuples, columns());
    begin_ = tuples.stored_size();
  }
  add_rows(tuples, end);
}

void Index::add_rows(const Tuples& tuples, Row end) {
  const Row begin = indexed_rows();
  if (begin >= end) return;
  next_.reserve(end - begin_);
  last_.expect(tuples, begin, end);
  const Columns& key_columns = columns();
  std::array<Term, limits::kArity> few;
  std::vector<Term> many(key_columns.size() > few.size() ? key_columns.size() : 0);
  Term* key = many.empty() ? few.data() : many.data();
  for (Row row = begin; row < end; ++row) {
    const Term* cells = tuples.cells(row);
    for (std::size_t i = 0; i < key_columns.size(); ++i) key[i] = cells[key_columns[i]];
    Row& last = last_.place(tuples, key);
    next_.push_back(last == kNoRow ? row : link(last));
    if (last != kNoRow) next_[last - begin_] = row;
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
  return are_stored_ || find(columns) != nullptr || ++scans_ > kScansPerBuild;
}

}  // namespace oddslog
