#include "store/facts/key_map.h"

#include <algorithm>
#include <bit>

namespace oddslog {
namespace {

// Direct addressing may spend this many entries a key.
constexpr std::uint64_t kSparsity = 10;
constexpr std::size_t kFewKeys = 256;

}  // namespace

void KeyMap::expect(const Tuples& tuples, Row begin, Row end) {
  if (columns_.size() != 1 || end - begin < std::max(kFewKeys, size_)) return;
  std::uint32_t low = UINT32_MAX;
  std::uint32_t high = 0;
  for (Row row = begin; row < end; ++row) {
    low = std::min(low, raw(tuples.cells(row)[columns_[0]]));
    high = std::max(high, raw(tuples.cells(row)[columns_[0]]));
  }
  address_directly(tuples, low, high, size_ + (end - begin));
}

// Switches to, or widens, direct addressing for the present keys and `low` to `high`, if that
// many `keys` would fill the range well enough.
bool KeyMap::address_directly(const Tuples& tuples, std::uint32_t low, std::uint32_t high,
                              std::size_t keys) {
  const auto key_of = [&](IdTable::Slot slot) { return raw(tuples.cells(slot.id)[columns_[0]]); };
  for (const IdTable::Slot slot : hashed_.slots()) {
    if (slot.id == kNoRow) continue;
    low = std::min(low, key_of(slot));
    high = std::max(high, key_of(slot));
  }
  if (!direct_.empty()) {
    // Room to spare on the side that overflowed keeps widening linear in all.
    const auto spare = static_cast<std::uint32_t>(direct_.size() / 4);
    const auto top = static_cast<std::uint32_t>(base_ + direct_.size() - 1);
    low = low < base_ ? low - std::min(low, spare) : base_;
    high = high > top ? high + std::min(UINT32_MAX - high, spare) : top;
  }
  const std::uint64_t range = std::uint64_t{high} - low + 1;
  if (range > keys * kSparsity * (direct_.empty() ? 1 : 2) || range > INT32_MAX) return false;
  if (!direct_.empty() && low == base_) {
    direct_.resize(range, kNoRow);
    return true;
  }
  Buffer<Row> direct(range, kNoRow);
  if (!direct_.empty()) std::copy(direct_.begin(), direct_.end(), &direct[base_ - low]);
  for (const IdTable::Slot slot : hashed_.slots()) {
    if (slot.id != kNoRow) direct[key_of(slot) - low] = slot.id;
  }
  direct_ = std::move(direct);
  base_ = low;
  hashed_ = {};
  return true;
}

Row& KeyMap::grow_and_place(const Tuples& tuples, const Term* key) {
  const bool direct = columns_.size() == 1 && size_ >= kFewKeys &&
                      address_directly(tuples, raw(*key), raw(*key), size_);
  if (!direct) rehash(std::max<std::size_t>(16, std::bit_ceil(size_ * 8 / 5 + 4)));
  return place(tuples, key);
}

void KeyMap::rehash(std::size_t slot_count) {
  IdTable hashed(slot_count, hashed_);
  for (std::size_t offset = 0; offset < direct_.size(); ++offset) {
    const auto key = make_id<Term>(base_ + offset);
    hashed.add_new({hash(&key), direct_[offset]});
  }
  hashed_ = std::move(hashed);
  direct_ = {};
}

}  // namespace oddslog
