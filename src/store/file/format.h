#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "store/term/term_store.h"

// The layout of a database file, which docs/database.md describes. Released files must open for
// ever: a change to anything here needs a new version, and a reader for the old one.
namespace oddslog::odb {

static_assert(std::endian::native == std::endian::little, "the file is read in place");
static_assert(raw(small_integer(-1)) == 0xBFFF'FFFF, "cells are stored as they are in memory");

inline constexpr std::string_view kMagic = "\x89odb\r\n\x1a\n";
inline constexpr std::uint64_t kVersion = 1;
inline constexpr std::size_t kBlock = 4096;
inline constexpr std::size_t kRootBytes = 2 * kBlock;

// To the directory of a segment. All zero if there is none.
struct SegmentLink {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  std::uint64_t checksum = 0;
};

// Each of the first two blocks begins with a copy.
struct Root {
  std::array<char, 8> magic{};
  std::uint64_t version = 0;
  std::uint64_t checksum = 0;  // Of the rest of the block.
  std::uint64_t generation = 0;
  std::uint64_t end = kRootBytes;  // What follows is left from an unfinished change.
  SegmentLink last;
};

// An array in the body of a segment.
struct Extent {
  std::uint64_t offset = 0;
  std::uint64_t count = 0;
};

// A directory is this, and then each PartHeader with its ColumnHeaders.
struct SegmentHeader {
  SegmentLink previous;
  std::uint64_t blocks = 0;   // Of the body.
  std::uint64_t content = 0;  // The checksum of the blocks' checksums.
  Extent records;             // Words: for each term its size times 8 plus its kind, and its bytes.
  Extent places;              // For each term, where its record begins.
  Extent slots;
  std::uint64_t parts = 0;
};

// What one segment changes in one table. A row's position counts the rows of all earlier parts,
// removed or not.
struct PartHeader {
  std::uint64_t name = 0;
  std::uint64_t arity = 0;
  std::uint64_t rows = 0;
  std::uint64_t certain_rows = 0;
  double copies = 1;  // As Census::copies.
  Extent cells;
  Extent probabilities;  // Empty if all rows are certain.
  Extent removed;        // Ascending positions in earlier parts.
};

// The index of one column of a part. A bucket keeps the order of the values, so that a join over
// neighbouring ids walks the file in order.
struct ColumnHeader {
  std::uint64_t low = 0;
  std::uint64_t shift = 0;       // A value's bucket is (value - low) >> shift.
  std::uint64_t new_values = 0;  // Those that no earlier part has in this column.
  std::uint64_t most_rows = 0;   // Of one value.
  Extent buckets;                // Where the keys of each begin, and where the last ones end.
  Extent keys;
  // For each row the next one with its value, or 0. It may be empty if no value repeats.
  Extent links;
};

struct Key {
  std::uint32_t value;
  std::uint32_t first_row;
};

// Of a hash table of terms, with linear probing from the top bits of the hash.
struct TermSlot {
  std::uint32_t hash;
  std::uint32_t term;
};
inline constexpr std::uint32_t kFreeSlot = UINT32_MAX;

// By their numbers in a record.
inline constexpr std::array kKinds = {TermKind::kAtom,  TermKind::kString,     TermKind::kInteger,
                                      TermKind::kFloat, TermKind::kBigInteger, TermKind::kCompound};
inline constexpr unsigned kKindBits = 3;

// Seeded by the place in the file, so that bytes in the wrong place do not pass.
std::uint64_t checksum(std::string_view bytes, std::uint64_t offset);
std::uint32_t term_hash(std::string_view bytes);

// Whether the code that reads such a term can do so safely. Parts come before the whole, so no term
// contains itself.
bool is_well_formed(const TermEntry& entry, Term term);

// The block that holds a copy of the root.
std::string root_block(Root root);

template <typename Value>
std::string_view bytes_of(const Value* values, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(Value)};
}

[[noreturn]] void fail_damaged(const std::string& path, std::string_view fault);

}  // namespace oddslog::odb
