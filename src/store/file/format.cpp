#include "store/file/format.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <cstring>
#include <span>

#include "base/ascii.h"
#include "oddslog/error.h"
#include "store/term/big_integer.h"

namespace oddslog::odb {

std::uint64_t checksum(std::string_view bytes, std::uint64_t offset) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), offset);
}

std::uint32_t term_hash(std::string_view bytes) {
  return XXH3_64bits(bytes.data(), bytes.size()) >> 32;
}

bool is_well_formed(const TermEntry& entry, Term term) {
  if (entry.kind == TermKind::kInteger || entry.kind == TermKind::kFloat) return entry.size == 8;
  if (entry.kind == TermKind::kBigInteger) {
    const std::string_view digits = entry.text().substr(entry.text().starts_with('-') ? 1 : 0);
    return !digits.empty() && std::ranges::all_of(digits, is_ascii_digit) &&
           (digits.size() <= BigInteger::kMostDigits ||
            BigInteger::of_digits(entry.text()).has_value());
  }
  if (entry.kind == TermKind::kVariable) return entry.size == 4;
  if (entry.kind != TermKind::kCompound) return entry.kind < TermKind::kCompound;
  const std::span<const Term> words = entry.words();
  return entry.size % sizeof(Term) == 0 && words.size() >= 2 && words[0] < term &&
         std::ranges::all_of(words,
                             [&](Term word) { return word < term || is_small_integer(word); });
}

std::string root_block(Root root) {
  kMagic.copy(root.magic.data(), root.magic.size());
  root.version = kVersion;
  std::string block(bytes_of(&root));
  block.resize(kBlock);
  root.checksum = checksum(std::string_view(block).substr(offsetof(Root, generation)), 0);
  std::memcpy(block.data(), &root, sizeof root);
  return block;
}

void fail_damaged(const std::string& path, std::string_view fault) {
  throw Error(ErrorKind::kInput, {fmt::format("the database is damaged: {}", fault),
                                  Location{path},
                                  {},
                                  "restore it from a copy, or build it again from its sources"});
}

}  // namespace oddslog::odb
