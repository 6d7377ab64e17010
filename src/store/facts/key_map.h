#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/buffer.h"
#include "base/id_table.h"
#include "store/facts/tuples.h"

namespace oddslog {

using Columns = std::vector<std::uint32_t>;

// Maps a key, the values of some columns, to one row that has it. Keys are not stored: they are
// read from the rows. A single column whose ids lie close together is addressed directly, which
// keeps the order of the data in memory; anything else is hashed.
class KeyMap {
 public:
  explicit KeyMap(Columns columns) : columns_(std::move(columns)) {}

  [[nodiscard]] const Columns& columns() const { return columns_; }

  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] Row find(const Tuples& tuples, const Term* key) const {
    if (!direct_.empty()) {
      const std::uint32_t offset = raw(*key) - base_;
      return offset < direct_.size() ? direct_[offset] : kNoRow;
    }
    return hashed_.find(hash(key), [&](Row row) { return has_key(tuples.cells(row), key); });
  }

  // The key's entry. If that is kNoRow, the caller stores in it a row with the key.
  Row& place(const Tuples& tuples, const Term* key) {
    if (!direct_.empty() && raw(*key) - base_ < direct_.size()) {
      Row& entry = direct_[raw(*key) - base_];
      size_ += entry == kNoRow ? 1 : 0;
      return entry;
    }
    if (size_ * 8 >= hashed_.capacity() * 5) return grow_and_place(tuples, key);
    Row& entry = hashed_.place(hash(key), [&](Row row) { return has_key(tuples.cells(row), key); });
    size_ += entry == kNoRow ? 1 : 0;
    return entry;
  }

  void prefetch(const Term* key) const {
    if (direct_.empty()) hashed_.prefetch(hash(key));
  }

  // Announces that the keys of rows `begin` to `end` are about to be placed.
  void expect(const Tuples& tuples, Row begin, Row end);

 private:
  static_assert(kNoRow == IdTable::kNone);

  [[nodiscard]] std::uint32_t hash(const Term* key) const {
    std::uint64_t code = 0;
    for (std::size_t i = 0; i < columns_.size(); ++i) code = mix_hash(code, raw(key[i]));
    return static_cast<std::uint32_t>(code >> 32);
  }

  [[nodiscard]] bool has_key(const Term* cells, const Term* key) const {
    std::size_t same = 0;
    while (same < columns_.size() && cells[columns_[same]] == key[same]) ++same;
    return same == columns_.size();
  }

  Row& grow_and_place(const Tuples& tuples, const Term* key);
  bool address_directly(const Tuples& tuples, std::uint32_t low, std::uint32_t high,
                        std::size_t keys);
  void rehash(std::size_t slot_count);

  Columns columns_;
  std::size_t size_ = 0;
  // At most one of `hashed_` and `direct_` is in use.
  IdTable hashed_;
  Buffer<Row> direct_;
  std::uint32_t base_ = 0;
};

}  // namespace oddslog
