#pragma once

#include <cstddef>
#include <cstdint>
#include <random>

namespace oddslog::test {

// Gives the same numbers with every standard library, which the standard distributions do not.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_() % bound; }
  bool percent(std::size_t chance) { return below(100) < chance; }
  template <typename Range>
  auto pick(const Range& range) {
    return range[below(range.size())];
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace oddslog::test
