#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

#include "base/ids.h"

namespace oddslog {

// A ground term. Equal terms have equal ids. An integer of 31 bits is held in the id itself; any
// other id indexes a TermStore. Ids depend on the threads' timing, so no result may depend on
// their order.
enum class Term : std::uint32_t {};

inline constexpr Term kNoTerm{0x7FFFFFFF};

enum class TermKind : std::uint8_t {
  kVariable,  // Stands for an unbound variable in the argument of a test such as var/1.
  kFloat,
  kInteger,     // Of at most 64 bits.
  kBigInteger,  // Any other.
  kAtom,
  kString,
  kCompound,
};

constexpr bool is_small_integer(Term term) { return raw(term) >> 31 != 0; }
constexpr bool fits_small_integer(std::int64_t value) {
  return value >= -(1 << 30) && value < (1 << 30);
}
constexpr Term small_integer(std::int64_t value) {
  return Term{static_cast<std::uint32_t>(value + (1 << 30)) | 1U << 31};
}
constexpr std::int64_t small_integer_value(Term term) {
  return static_cast<std::int64_t>(raw(term) & 0x7FFFFFFF) - (1 << 30);
}

// A predicate's name, which is an atom, and its arity.
struct Signature {
  Term name = kNoTerm;
  std::uint32_t arity = 0;

  bool operator==(const Signature&) const = default;
  friend std::size_t hash_value(Signature one) { return mix_hash(raw(one.name), one.arity); }
};

}  // namespace oddslog
