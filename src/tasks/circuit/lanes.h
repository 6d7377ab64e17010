#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "solvers/arithmetic/precision.h"
#include "tasks/circuit/compiled.h"

namespace oddslog::circuit {

// One double for each of several rows. The compiler turns the loops into vector instructions, and
// reading a gate is paid for once.
template <std::size_t Count>
struct Lanes {
  Lanes() = default;
  explicit Lanes(double value) { lane.fill(value); }

  template <typename Operation>
  static Lanes map(const Lanes& a, const Lanes& b, Operation operation) {
    Lanes result;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i) result.lane[i] = operation(a.lane[i], b.lane[i]);
    return result;
  }
  friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return map(a, b, [](double x, double y) { return x + y; });
  }
  friend Lanes operator-(const Lanes& a, const Lanes& b) {
    return map(a, b, [](double x, double y) { return x - y; });
  }
  friend Lanes operator*(const Lanes& a, const Lanes& b) {
    return map(a, b, [](double x, double y) { return x * y; });
  }
  friend Lanes abs(const Lanes& a) {
    return map(a, a, [](double x, double) { return std::abs(x); });
  }

  std::array<double, Count> lane;
};

inline constexpr std::size_t kLanes = 8;

// Whether so many threads may each have kLanes values and derivatives for every gate.
inline bool lanes_fit(const Compiled& compiled, std::size_t threads, const Budget& budget) {
  const std::size_t bytes = 2 * sizeof(Lanes<kLanes>) * compiled.tape.size() * threads;
  return bytes < std::size_t{1} << 24 || bytes < budget.memory_left() / 4;
}

// The rule of Reading for doubles, without its logarithms.
inline double rounding_noise(double mass, bool underflowed) {
  using Limits = std::numeric_limits<double>;
  return std::max(mass * (Limits::epsilon() / 2), underflowed ? 2 * Limits::min() : 0);
}
inline double least_exact(double noise) {
  return noise * static_cast<double>(std::uint64_t{1} << static_cast<int>(kExactBits));
}

}  // namespace oddslog::circuit
