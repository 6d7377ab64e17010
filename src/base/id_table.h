#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"

namespace oddslog {

// A hash table of the numbers of things that are stored elsewhere: open addressing with linear
// probing, in one flat array without pointers. Unlike a HashMap it keeps no keys, which would
// double the memory of an index, and threads can add to it at once. Its owner keeps it from
// filling up, and says by `is_it(id)` whether an id has the key that is looked for.
class IdTable {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct alignas(8) Slot {
    std::uint32_t hash = 0;
    std::uint32_t id = kNone;
  };

  IdTable() = default;
  // With the ids of `old`. Slots go by the top bits of the hash, so both arrays are swept in order.
  IdTable(std::size_t capacity, const IdTable& old)
      : slots_(capacity, {}), shift_(32 - std::countr_zero(capacity)) {
    assert(std::has_single_bit(capacity) && capacity > old.capacity() && "it must grow");
    for (const Slot slot : old.slots_) add_new(slot);
  }

  [[nodiscard]] std::size_t capacity() const { return slots_.size(); }
  [[nodiscard]] std::span<const Slot> slots() const { return slots_; }

  template <typename IsIt>
  [[nodiscard]] std::uint32_t find(std::uint32_t hash, const IsIt& is_it) const {
    return slots_.empty() ? kNone : slots_[probe(hash, is_it)].id;
  }

  // The key's entry. If that is kNone, the caller stores an id in it.
  template <typename IsIt>
  std::uint32_t& place(std::uint32_t hash, const IsIt& is_it) {
    Slot& slot = slots_[probe(hash, is_it)];
    slot.hash = hash;
    return slot.id;
  }

  void clear() { std::fill(slots_.begin(), slots_.end(), Slot{}); }

  // For a key that the table lacks. Ignores an empty slot.
  void add_new(Slot slot) {
    if (slot.id != kNone) place(slot.hash, [](std::uint32_t) { return false; }) = slot.id;
  }

  void prefetch(std::uint32_t hash) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[hash >> shift_]);
  }

  // The rest is for threads that add at the same time. `make()` prepares an id for the key, and
  // may be called again if another thread takes the slot first.
  template <typename IsIt, typename Make>
  std::uint32_t find_or_claim(std::uint32_t hash, const IsIt& is_it, const Make& make) {
    for (std::size_t i = hash >> shift_;; i = next(i)) {
      const std::atomic_ref<Slot> shared(slots_[i]);
      Slot slot = shared.load(std::memory_order_acquire);
      if (slot.id == kNone) {
        const Slot claim{hash, make()};
        if (shared.compare_exchange_strong(slot, claim)) return claim.id;
      }
      if (slot.hash == hash && is_it(slot.id)) return slot.id;
    }
  }

  // The id that a look-up will most likely find, or kNone.
  std::uint32_t guess(std::uint32_t hash) {
    const Slot slot = std::atomic_ref(slots_[hash >> shift_]).load(std::memory_order_acquire);
    return slot.hash == hash ? slot.id : kNone;
  }

 private:
  [[nodiscard]] std::size_t next(std::size_t i) const { return (i + 1) & (slots_.size() - 1); }

  template <typename IsIt>
  [[nodiscard]] std::size_t probe(std::uint32_t hash, const IsIt& is_it) const {
    for (std::size_t i = hash >> shift_;; i = next(i)) {
      const Slot slot = slots_[i];
      if (slot.id == kNone || (slot.hash == hash && is_it(slot.id))) return i;
    }
  }

  Buffer<Slot> slots_;
  unsigned shift_ = 0;
};

}  // namespace oddslog
