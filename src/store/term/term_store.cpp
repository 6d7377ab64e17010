#include "store/term/term_store.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <mutex>
#include <new>
#include <utility>
#include <vector>

#include "base/buffer.h"
#include "base/id_table.h"
#include "base/limits.h"
#include "base/source.h"

namespace oddslog {
namespace {

constexpr std::size_t kLanes = 32;
constexpr std::size_t kBatch = 64;  // Look-ups whose cache misses overlap.
constexpr std::uint32_t kLongestIdRun = 1 << 13;
constexpr std::size_t kLargestArena = 4 << 20;

std::uint32_t hash_bytes(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size()) >> 32;
}

// Neighbours mostly differ at their ends.
bool are_same_name(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a.empty() || (a.back() == b.back() && a == b));
}

// The ids and text space of one thread. Holding any lane's mutex also keeps the hash table in
// place, so threads that intern write to no common cache line but the slots they fill.
struct alignas(64) Lane {
  // A copy of the bytes, aligned for terms. Its room stays free until `keep` is called.
  const char* hold(std::string_view bytes) {
    const auto size = static_cast<std::uint32_t>(bytes.size());
    const std::size_t header = size < PackedEntry::kLongSize ? 0 : sizeof size;
    held = header + padded(size);
    if (held >= arena_left) add_arena();
    std::memcpy(arena, &size, header);
    bytes.copy(arena + header, size);
    return arena + header;
  }
  void keep() {
    arena += held;
    arena_left -= held;
    ++next_id;
  }
  void add_arena() {
    arena_bytes = std::min(arena_bytes * 4, kLargestArena);
    const std::size_t bytes = std::max(arena_bytes, held + sizeof(Term));
    char* added = arenas.emplace_back().extend(bytes);
    if (!PackedEntry::can_address(added + bytes)) throw std::bad_alloc();
    arena = added;
    arena_left = bytes;
  }
  static std::size_t padded(std::size_t size) {
    return (size + sizeof(Term) - 1) / sizeof(Term) * sizeof(Term);
  }

  std::mutex mutex;
  std::uint32_t next_id = 0;
  std::uint32_t end_id = 0;
  std::uint32_t id_run = 64;  // Ids and arenas come in growing sizes, so small stores stay small.
  std::size_t arena_bytes = 1 << 10;
  char* arena = nullptr;
  std::size_t arena_left = 0;
  std::size_t held = 0;
  std::vector<Buffer<char>> arenas;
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

// One hash table for all threads. It is at most four fifths full even if every id that was handed
// to a lane gets used.
class TermStore::Tables {
 public:
  // The calling thread's hold on its lane.
  struct Access {
    Lane& lane;
    std::unique_lock<std::mutex> lock;
  };

  // Its own ids begin with the first block after theirs.
  explicit Tables(const StoredTerms* stored)
      : stored_(stored),
        first_id_(stored == nullptr ? 0
                                    : (stored->size() + kBlockSize - 1) / kBlockSize * kBlockSize),
        issued_(first_id_),
        block_count_(first_id_ / kBlockSize) {}

  [[nodiscard]] std::size_t size() const {
    std::size_t size = issued_ - first_id_;
    for (const Lane& lane : lanes_) size -= lane.end_id - lane.next_id;
    return size;
  }

  [[nodiscard]] PackedEntry* const* blocks() const { return blocks_.data(); }

  Access enter() {
    static std::atomic<std::size_t> threads = 0;
    thread_local const std::size_t own = threads++ % kLanes;
    return {lanes_[own], std::unique_lock(lanes_[own].mutex)};
  }

  Term find_or_add(Access& access, TermKind kind, std::string_view bytes, std::uint32_t hash,
                   bool has_variables = false) {
    if (stored_ != nullptr) {
      if (const Term found = stored_->find(kind, bytes); found != kNoTerm) return found;
    }
    Lane& lane = access.lane;
    while (lane.next_id == lane.end_id) {
      access.lock.unlock();
      issue_ids(lane);
      access.lock.lock();
    }
    const auto is_it = [&](std::uint32_t id) {
      const TermEntry found = entry(id).get();
      return found.kind == kind && found.text() == bytes;
    };
    const std::uint32_t id = ids_.find_or_claim(hash, is_it, [&] {
      entry(lane.next_id)
          .propose(
              {lane.hold(bytes), static_cast<std::uint32_t>(bytes.size()), kind, has_variables});
      return lane.next_id;
    });
    if (id == lane.next_id) {
      entry(id).settle();
      lane.keep();
    }
    return Term{id};
  }

  // Whether the id after the term's is that of the atom.
  [[nodiscard]] bool is_followed_by(Term term, std::string_view text) {
    const std::uint32_t id = raw(term) + 1;
    return id > first_id_ && id < issued_.load(std::memory_order_acquire) &&
           entry(id).is_settled_as(TermKind::kAtom, text);
  }

  // A look-up reads a slot, then an entry, then bytes. Each step is begun for the whole batch.
  void prefetch(std::span<const std::uint32_t> hashes) {
    for (const std::uint32_t hash : hashes) ids_.prefetch(hash);
    std::array<const PackedEntry*, kBatch> entries;
    std::size_t count = 0;
    for (const std::uint32_t hash : hashes) {
      const std::uint32_t id = ids_.guess(hash);
      if (id == IdTable::kNone) continue;
      entries[count] = &entry(id);
      __builtin_prefetch(entries[count++]);
    }
    for (std::size_t i = 0; i < count; ++i) __builtin_prefetch(entries[i]->get().bytes);
  }

 private:
  static constexpr std::size_t kBlockSize = std::size_t{1} << kBlockBits;

  PackedEntry& entry(std::uint32_t id) { return blocks_[id >> kBlockBits][id % kBlockSize]; }

  void issue_ids(Lane& lane) {
    const std::lock_guard growing(growth_);
    if (const std::lock_guard lock(lane.mutex); lane.next_id != lane.end_id) return;
    const std::size_t end = std::size_t{issued_.load()} + lane.id_run;
    if (end > limits::kTerms) {
      fail({}, fmt::format("more than {} distinct constants and terms", limits::kTerms));
    }
    if (end > block_count_ * kBlockSize) add_block();
    while ((end - first_id_) * 5 > ids_.capacity() * 4) grow();
    for (std::uint32_t id = issued_; id < end; ++id) entry(id) = PackedEntry{};
    const std::lock_guard lock(lane.mutex);
    lane.next_id = issued_;
    lane.end_id = issued_ = static_cast<std::uint32_t>(end);
    lane.id_run = std::min(lane.id_run * 2, kLongestIdRun);
  }

  // The first block gets small pages, of which a small store touches few.
  void add_block() {
    if (!first_block_) {
      first_block_ = std::make_unique_for_overwrite<PackedEntry[]>(kBlockSize);
      blocks_[block_count_] = first_block_.get();
    } else {
      blocks_[block_count_] = later_blocks_.emplace_back().extend(kBlockSize);
    }
    ++block_count_;
  }

  void grow() {
    std::array<std::unique_lock<std::mutex>, kLanes> locks;
    for (std::size_t i = 0; i < kLanes; ++i) locks[i] = std::unique_lock(lanes_[i].mutex);
    ids_ = IdTable(ids_.capacity() * (ids_.capacity() < (1 << 20) ? 4 : 2), ids_);
  }

  const StoredTerms* stored_;
  std::uint32_t first_id_;
  std::array<Lane, kLanes> lanes_;
  IdTable ids_{256, {}};
  std::array<PackedEntry*, (std::size_t{1} << (31 - kBlockBits))> blocks_;

  std::mutex growth_;                  // Guards what follows. Taken before any lane's mutex.
  std::atomic<std::uint32_t> issued_;  // May be read without it.
  std::size_t block_count_;
  std::unique_ptr<PackedEntry[]> first_block_;
  std::vector<Buffer<PackedEntry>> later_blocks_;
};

TermStore::TermStore() : TermStore(nullptr) {}

TermStore::TermStore(std::shared_ptr<const StoredTerms> stored)
    : stored_(std::move(stored)),
      stored_size_(stored_ ? stored_->size() : 0),
      tables_(std::make_unique<Tables>(stored_.get())),
      blocks_(tables_->blocks()),
      nil_(atom("[]")),
      dot_(atom(".")) {}

TermStore& TermStore::operator=(TermStore&&) noexcept = default;
TermStore::~TermStore() = default;

bool TermStore::is_fresh() const { return !stored_ && tables_->size() == 2; }

Term TermStore::intern(TermKind kind, std::string_view bytes) {
  const TermEntry given{bytes.data(), static_cast<std::uint32_t>(bytes.size())};
  const auto is_open = [this](Term part) { return has_variables(part); };
  const bool has_variables =
      kind == TermKind::kVariable ||
      (kind == TermKind::kCompound && std::ranges::any_of(given.words(), is_open));
  Tables::Access access = tables_->enter();
  return tables_->find_or_add(access, kind, bytes, hash_bytes(bytes), has_variables);
}

Term TermStore::atom(std::string_view text) { return intern(TermKind::kAtom, text); }

// Tables repeat a name many times over, and list names in the order of earlier tables. While a
// column does so, it needs no hashing and reads memory in order. Where it does not, the look-ups
// come in growing batches.
void TermStore::atoms(std::span<const std::string_view> texts, std::span<Term> terms) {
  constexpr std::size_t kLongRun = 4;
  std::array<std::uint32_t, kBatch> hashes;
  for (std::size_t at = 0, batch = 1; at < texts.size();) {
    const std::size_t count = std::min(batch, texts.size() - at);
    for (std::size_t i = 0; i < count; ++i) hashes[i] = hash_bytes(texts[at + i]);
    Tables::Access access = tables_->enter();
    tables_->prefetch({hashes.data(), count});
    for (std::size_t i = 0; i < count; ++i, ++at) {
      const bool repeats = i > 0 && hashes[i] == hashes[i - 1] && texts[at] == texts[at - 1];
      terms[at] = repeats ? terms[at - 1]
                          : tables_->find_or_add(access, TermKind::kAtom, texts[at], hashes[i]);
    }

    std::size_t run = 0;
    for (; at < texts.size(); ++at) {
      const bool repeats = are_same_name(texts[at], texts[at - 1]);
      if (!repeats && !tables_->is_followed_by(terms[at - 1], texts[at])) break;
      terms[at] = Term{raw(terms[at - 1]) + (repeats ? 0 : 1)};
      run += repeats ? 0 : 1;
    }
    batch = run >= kLongRun ? 1 : std::min(kBatch, 4 * batch);
  }
}

Term TermStore::string(std::string_view text) { return intern(TermKind::kString, text); }

Term TermStore::integer(std::int64_t value) {
  return fits_small_integer(value) ? small_integer(value)
                                   : intern(TermKind::kInteger, bytes_of(value));
}

Term TermStore::big_integer(std::string_view digits) {
  return intern(TermKind::kBigInteger, digits);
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
  for (std::size_t i = items.size(); i-- > 0;) tail = compound(dot_, std::array{items[i], tail});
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
