#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace oddslog {

// Each kind of index is an enum class of its own; these two convert.
template <typename Id>
constexpr std::underlying_type_t<Id> raw(Id id) {
  return static_cast<std::underlying_type_t<Id>>(id);
}

template <typename Id>
constexpr Id make_id(std::size_t index) {
  return static_cast<Id>(index);
}

// Folds one more word into a hash. The high bits of the result are the well-mixed ones.
constexpr std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t word) {
  return ((hash << 26 | hash >> 38) ^ word) * 0x9E3779B97F4A7C15ULL;
}

}  // namespace oddslog
