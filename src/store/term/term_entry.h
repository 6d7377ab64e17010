#pragma once

#include <atomic>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "store/term/term.h"

namespace oddslog {

// How a term other than a small integer is kept.
struct TermEntry {
  [[nodiscard]] std::string_view text() const { return {bytes, size}; }
  // Of a compound: its name, and then its arguments.
  [[nodiscard]] std::span<const Term> words() const {
    return {reinterpret_cast<const Term*>(bytes), size / sizeof(Term)};
  }

  const char* bytes;
  std::uint32_t size;
  TermKind kind;
  bool has_variables;
};

// A TermEntry in one word, which threads may read while one of them writes it. From the top: the
// address in 48 bits, the size in 11, the kind in 3, `has_variables`, and whether it is settled.
class PackedEntry {
 public:
  // A size from here on stands in the four bytes before the term's own.
  static constexpr std::uint32_t kLongSize = (1 << 11) - 1;

  static bool can_address(const char* end) {
    return reinterpret_cast<std::uintptr_t>(end) >> 48 == 0;
  }

  [[nodiscard]] TermEntry get() const { return unpack(load(std::memory_order_relaxed)); }
  // Unlike `get`, also for an id that no look-up has given.
  [[nodiscard]] bool is_settled_as(TermKind kind, std::string_view bytes) const {
    const std::uint64_t word = load(std::memory_order_acquire);
    if ((word & 1) == 0) return false;
    const TermEntry entry = unpack(word);
    return entry.kind == kind && entry.text() == bytes;
  }

  // Until it is settled, another thread may yet give the same term another id.
  void propose(const TermEntry& entry) {
    const std::uint64_t size = entry.size < kLongSize ? entry.size : kLongSize;
    const std::uint64_t address = reinterpret_cast<std::uintptr_t>(entry.bytes);
    std::atomic_ref(word_).store(
        address << 16 | size << 5 | raw(entry.kind) << 2 | (entry.has_variables ? 2 : 0),
        std::memory_order_relaxed);
  }
  void settle() { std::atomic_ref(word_).store(word_ | 1, std::memory_order_release); }

 private:
  [[nodiscard]] std::uint64_t load(std::memory_order order) const {
    return std::atomic_ref(const_cast<std::uint64_t&>(word_)).load(order);
  }
  static TermEntry unpack(std::uint64_t word) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): half the memory is worth it.
    const auto* bytes = reinterpret_cast<const char*>(word >> 16);
    auto size = static_cast<std::uint32_t>(word >> 5 & kLongSize);
    if (size == kLongSize) std::memcpy(&size, bytes - sizeof size, sizeof size);
    return {bytes, size, make_id<TermKind>(word >> 2 & 7), (word & 2) != 0};
  }

  std::uint64_t word_;  // Zero, as PackedEntry{} has it, is not settled.
};

}  // namespace oddslog
