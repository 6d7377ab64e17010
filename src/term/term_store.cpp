#include "term/term_store.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>
#include <cstring>
#include <mutex>
#include <vector>

#include "base/buffer.h"
#include "base/limits.h"
#include "base/source.h"

namespace oddslog {
namespace {

constexpr unsigned kShardBits = 6;
constexpr std::size_t kArenaBytes = 1 << 18;

struct Slot {
  std::uint32_t hash;
  Term term;
};

struct alignas(64) Shard {
  std::mutex mutex;
  Buffer<Slot> slots{16, {0, kNoTerm}};
  std::size_t used = 0;

  void grow() {
    Buffer<Slot> larger(slots.size() * 2, {0, kNoTerm});
    const std::size_t mask = larger.size() - 1;
    for (const Slot slot : slots) {
      if (slot.term == kNoTerm) continue;
      std::size_t i = slot.hash & mask;
      while (larger[i].term != kNoTerm) i = (i + 1) & mask;
      larger[i] = slot;
    }
    slots = std::move(larger);
  }
};

template <typename Value>
std::string_view bytes_of(const Value& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <typename Value>
Value value_of(const char* bytes) {
  Value value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

}  // namespace

struct TermStore::Tables {
  std::array<Shard, 1U << kShardBits> shards;
  std::array<Entry*, (1U << (31 - kBlockBits))> blocks;
  std::mutex mutex;  // Guards what follows.
  std::vector<Buffer<Entry>> entries;
  std::vector<Buffer<char>> arenas;
  std::size_t arena_left = 0;
  std::uint32_t count = 0;
};

TermStore::TermStore()
    : tables_(std::make_unique_for_overwrite<Tables>()),
      blocks_(tables_->blocks.data()),
      nil_(atom("[]")),
      dot_(atom(".")) {}

TermStore::~TermStore() = default;

Term TermStore::add(TermKind kind, std::string_view bytes) {
  Tables& tables = *tables_;
  const std::lock_guard lock(tables.mutex);
  if (tables.count >= limits::kTerms) fail({}, "too many distinct constants and terms");
  if (tables.count >> kBlockBits == tables.entries.size()) {
    Buffer<Entry> block;
    blocks_[tables.entries.size()] = block.extend(1U << kBlockBits);
    tables.entries.push_back(std::move(block));
  }
  const std::size_t padded = (bytes.size() + sizeof(Term)) / sizeof(Term) * sizeof(Term);
  if (padded > tables.arena_left) {
    Buffer<char> arena;
    arena.reserve(std::max(kArenaBytes, padded));
    tables.arenas.push_back(std::move(arena));
    tables.arena_left = std::max(kArenaBytes, padded);
  }
  tables.arena_left -= padded;
  char* stored = tables.arenas.back().extend(padded);
  bytes.copy(stored, bytes.size());
  tables.entries.back()[tables.count & ((1U << kBlockBits) - 1)] = {
      stored, static_cast<std::uint32_t>(bytes.size()), kind};
  return Term{tables.count++};
}

Term TermStore::intern(TermKind kind, std::string_view bytes) {
  const std::uint64_t hash = XXH3_64bits(bytes.data(), bytes.size());
  const auto short_hash = static_cast<std::uint32_t>(hash);
  Shard& shard = tables_->shards[hash >> (64 - kShardBits)];
  const std::lock_guard lock(shard.mutex);
  if (shard.used * 2 > shard.slots.size()) shard.grow();
  const std::size_t mask = shard.slots.size() - 1;
  for (std::size_t i = short_hash & mask;; i = (i + 1) & mask) {
    Slot& slot = shard.slots[i];
    if (slot.term == kNoTerm) {
      slot = {short_hash, add(kind, bytes)};
      ++shard.used;
      return slot.term;
    }
    if (slot.hash == short_hash && entry(slot.term).kind == kind && text(slot.term) == bytes) {
      return slot.term;
    }
  }
}

Term TermStore::atom(std::string_view text) { return intern(TermKind::kAtom, text); }

Term TermStore::string(std::string_view text) { return intern(TermKind::kString, text); }

Term TermStore::integer(std::int64_t value) {
  return fits_small_integer(value) ? small_integer(value)
                                   : intern(TermKind::kInteger, bytes_of(value));
}

// Adding zero makes -0.0 and 0.0 one term.
Term TermStore::real(double value) { return intern(TermKind::kFloat, bytes_of(value + 0.0)); }

Term TermStore::variable(std::uint32_t number) {
  return intern(TermKind::kVariable, bytes_of(number));
}

Term TermStore::compound(Term name, std::span<const Term> arguments) {
  thread_local std::vector<Term> key;
  key.assign(1, name);
  key.insert(key.end(), arguments.begin(), arguments.end());
  return intern(TermKind::kCompound,
                {reinterpret_cast<const char*>(key.data()), key.size() * sizeof(Term)});
}

Term TermStore::list(std::span<const Term> items, Term tail) {
  for (auto item = items.rbegin(); item != items.rend(); ++item) {
    tail = compound(dot_, std::array{*item, tail});
  }
  return tail;
}

std::int64_t TermStore::integer_value(Term term) const {
  return is_small_integer(term) ? small_integer_value(term)
                                : value_of<std::int64_t>(entry(term).bytes);
}

double TermStore::real_value(Term term) const { return value_of<double>(entry(term).bytes); }

std::uint32_t TermStore::variable_number(Term term) const {
  return value_of<std::uint32_t>(entry(term).bytes);
}

}  // namespace oddslog
