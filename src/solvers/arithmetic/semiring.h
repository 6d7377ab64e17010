#pragma once

#include <cmath>
#include <concepts>

namespace oddslog {

// What an evaluation computes in (Kimmig, Van den Broeck and De Raedt 2017). Value{} is zero.
template <typename S>
concept Semiring = requires(S semiring, typename S::Value value) {
  { semiring.one() } -> std::same_as<typename S::Value>;
  { semiring.add(value, value) } -> std::same_as<typename S::Value>;
  { semiring.multiply(value, value) } -> std::same_as<typename S::Value>;
};

// What an alternating sum needs. The magnitudes of its terms bound its rounding.
template <typename R>
concept Ring = Semiring<R> && requires(R ring, typename R::Value value) {
  { ring.subtract(value, value) } -> std::same_as<typename R::Value>;
  { ring.magnitude(value) } -> std::same_as<typename R::Value>;
};

// The ring of a type's own operators.
template <typename Number>
struct Arithmetic {
  using Value = Number;

  static Value one() { return Value(1.0); }
  static Value add(const Value& a, const Value& b) { return a + b; }
  static Value subtract(const Value& a, const Value& b) { return a - b; }
  static Value multiply(const Value& a, const Value& b) { return a * b; }
  static Value magnitude(const Value& a) {
    using std::abs;
    return abs(a);
  }
};

}  // namespace oddslog
