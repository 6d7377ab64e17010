#pragma once

#include <cstddef>
#include <cstdint>

namespace oddslog::sampling {

// Steele, Lea and Flood's SplitMix64. The standard library's distributions differ from one
// implementation to the next, and a seed must mean the same everywhere.
class Random {
 public:
  // Different streams of one seed are independent.
  Random(std::uint64_t seed, std::uint64_t stream) : state_(seed) {
    state_ = word() + stream;
    state_ = word();
  }

  std::uint64_t word() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ULL;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ z >> 27) * 0x94D049BB133111EBULL;
    return z ^ z >> 31;
  }
  // From 0 to below 1.
  double fraction() { return static_cast<double>(word() >> 11) * 0x1p-53; }
  bool chance(double probability) { return fraction() < probability; }
  std::uint32_t below(std::size_t count) {
    return static_cast<std::uint32_t>((word() >> 32) * count >> 32);
  }
  // The range must not be empty.
  template <typename Range>
  auto one_of(const Range& range) {
    return range[below(range.size())];
  }

 private:
  std::uint64_t state_;
};

}  // namespace oddslog::sampling
