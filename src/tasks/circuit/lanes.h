#pragma once

#include <array>
#include <cmath>
#include <cstddef>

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
  friend Lanes inverse_of(const Lanes& a) {
    return map(a, a, [](double x, double) { return 1 / x; });
  }

  std::array<double, Count> lane;
};

}  // namespace oddslog::circuit
