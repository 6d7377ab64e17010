#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace oddslog::sampling {

// Worlds drawn at once. Fixed, so that results do not depend on the processor's vectors.
inline constexpr unsigned kLanes = 512;

// One truth value in each world of a batch.
struct alignas(64) Bits {
  static constexpr std::size_t kWords = kLanes / 64;

  std::array<std::uint64_t, kWords> words{};

  [[nodiscard]] bool test(unsigned lane) const { return (words[lane / 64] >> lane % 64 & 1) != 0; }
  void set(unsigned lane) { words[lane / 64] |= std::uint64_t{1} << lane % 64; }

  [[nodiscard]] unsigned count() const {
    unsigned total = 0;
    for (const std::uint64_t word : words) total += word == 0 ? 0 : std::popcount(word);
    return total;
  }

  template <typename Visit>
  void for_each_lane(Visit visit) const {
    for (unsigned i = 0; i < kWords; ++i) {
      for (std::uint64_t word = words[i]; word != 0; word &= word - 1) {
        visit(i * 64 + std::countr_zero(word));
      }
    }
  }

  Bits operator~() const {
    Bits result;
    for (std::size_t i = 0; i < kWords; ++i) result.words[i] = ~words[i];
    return result;
  }
  Bits operator&(const Bits& other) const {
    Bits result;
    for (std::size_t i = 0; i < kWords; ++i) result.words[i] = words[i] & other.words[i];
    return result;
  }
  Bits operator|(const Bits& other) const { return ~(~*this & ~other); }
};

}  // namespace oddslog::sampling
