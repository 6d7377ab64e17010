#include "language/builtin/functions.h"

#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <numbers>

namespace oddslog {
namespace {

constexpr Computed kIntegerOverflow{{}, "integer overflow"};
constexpr Computed kFloatOverflow{{}, "float overflow"};
constexpr Computed kDivisionByZero{{}, "division by zero"};
constexpr Computed kUndefined{{}, "undefined result"};
constexpr Computed kNeedsIntegers{{}, "expected integers"};

Computed whole(std::int64_t value) { return {Number::of_integer(value)}; }

bool both_integers(Number a, Number b) { return !a.is_float && !b.is_float; }

// An infinite result is an overflow unless an argument was infinite already.
Computed inexact(double value, Number a = {}, Number b = {}) {
  if (std::isnan(value)) return kUndefined;
  if (std::isinf(value) && !std::isinf(a.real) && !std::isinf(b.real)) return kFloatOverflow;
  return {Number::of_float(value)};
}

Computed sum(Number a, Number b) {
  if (!both_integers(a, b)) return inexact(decimal_sum(a.as_float(), b.as_float()), a, b);
  std::int64_t result = 0;
  return __builtin_add_overflow(a.integer, b.integer, &result) ? kIntegerOverflow : whole(result);
}

Computed difference(Number a, Number b) {
  if (!both_integers(a, b)) return inexact(decimal_sum(a.as_float(), -b.as_float()), a, b);
  std::int64_t result = 0;
  return __builtin_sub_overflow(a.integer, b.integer, &result) ? kIntegerOverflow : whole(result);
}

Computed product(Number a, Number b) {
  if (!both_integers(a, b)) return inexact(a.as_float() * b.as_float(), a, b);
  std::int64_t result = 0;
  return __builtin_mul_overflow(a.integer, b.integer, &result) ? kIntegerOverflow : whole(result);
}

Computed negative(Number a, Number /*unused*/ = {}) { return difference({}, a); }

Computed quotient(Number a, Number b) {
  return b.as_float() == 0 ? kDivisionByZero : inexact(a.as_float() / b.as_float(), a, b);
}

// Has the sign of the divisor.
Computed modulus(Number a, Number b) {
  if (b.as_float() == 0) return kDivisionByZero;
  if (both_integers(a, b)) {
    const std::int64_t rest = b.integer == -1 ? 0 : a.integer % b.integer;
    return whole(rest != 0 && (rest < 0) != (b.integer < 0) ? rest + b.integer : rest);
  }
  const double rest = std::fmod(a.as_float(), b.as_float());
  return inexact(rest != 0 && (rest < 0) != (b.as_float() < 0) ? rest + b.as_float() : rest, a, b);
}

Computed floored_quotient(Number a, Number b) {
  const Computed rest = modulus(a, b);
  if (rest.fault != nullptr) return rest;
  if (!both_integers(a, b)) {
    return inexact(std::round((a.as_float() - rest.value.real) / b.as_float()), a, b);
  }
  if (b.integer == -1) return negative(a);
  const bool rounded_up = rest.value.integer != 0 && (a.integer < 0) != (b.integer < 0);
  return whole(a.integer / b.integer - (rounded_up ? 1 : 0));
}

Computed float_power(Number a, Number b) {
  if (a.as_float() == 0 && b.as_float() < 0) return kDivisionByZero;
  return inexact(std::pow(a.as_float(), b.as_float()), a, b);
}

Computed power(Number a, Number b) {
  if (!both_integers(a, b) || b.integer < 0) return float_power(a, b);
  std::int64_t result = 1;
  std::int64_t square = a.integer;
  for (std::int64_t bits = b.integer; bits != 0; bits >>= 1) {
    if ((bits & 1) != 0 && __builtin_mul_overflow(result, square, &result)) return kIntegerOverflow;
    if (bits > 1 && __builtin_mul_overflow(square, square, &square)) return kIntegerOverflow;
  }
  return whole(result);
}

Computed shift_left(Number a, Number b) {
  if (!both_integers(a, b)) return kNeedsIntegers;
  if (b.integer < 0) return kUndefined;
  if (a.integer == 0) return {a};
  const bool fits = b.integer < 64 && a.integer << b.integer >> b.integer == a.integer;
  return fits ? whole(a.integer << b.integer) : kIntegerOverflow;
}

Computed shift_right(Number a, Number b) {
  if (!both_integers(a, b)) return kNeedsIntegers;
  return b.integer < 0 ? kUndefined : whole(a.integer >> (b.integer < 63 ? b.integer : 63));
}

template <typename Operation>
Computed bitwise(Number a, Number b) {
  return both_integers(a, b) ? whole(Operation()(a.integer, b.integer)) : kNeedsIntegers;
}

template <double (*Round)(double)>
Computed to_integer(Number a, Number /*unused*/) {
  if (!a.is_float) return {a};
  const double value = Round(a.real);
  return value >= -0x1p63 && value < 0x1p63 ? whole(static_cast<std::int64_t>(value))
                                            : kIntegerOverflow;
}

template <double (*Function)(double)>
Computed of_float(Number a, Number /*unused*/) {
  return inexact(Function(a.as_float()), a);
}

// For functions that grow slowly, and so are infinite only at a pole.
template <double (*Function)(double)>
Computed with_poles(Number a, Number b) {
  const Computed result = of_float<Function>(a, b);
  return result.fault != nullptr ? kUndefined : result;
}

// std::lgamma sets a global variable.
double log_gamma(double value) {
  int sign = 0;
  return lgamma_r(value, &sign);
}

Computed angle(Number a, Number b) { return inexact(std::atan2(a.as_float(), b.as_float())); }

struct FunctionEntry {
  std::string_view name;
  std::size_t arity;
  ArithmeticFunction function;
};

// Searched from the front, so the common ones come first.
constexpr FunctionEntry kFunctions[] = {
    {"+", 2, sum},
    {"-", 2, difference},
    {"*", 2, product},
    {"/", 2, quotient},
    {"mod", 2, modulus},
    {"//", 2, floored_quotient},
    {"-", 1, negative},
    {"min", 2,
     [](Number a, Number b) { return Computed{std::is_lt(compare_numbers(b, a)) ? b : a}; }},
    {"max", 2,
     [](Number a, Number b) { return Computed{std::is_gt(compare_numbers(b, a)) ? b : a}; }},
    {"abs", 1, [](Number a, Number) { return a.as_float() < 0 ? negative(a) : Computed{a}; }},
    {"**", 2, power},
    {"^", 2, power},
    {"exp", 2, float_power},
    {"rem", 2, modulus},
    {"div", 2, floored_quotient},
    {"+", 1, [](Number a, Number) { return Computed{a}; }},
    {"sign", 1, [](Number a, Number) { return whole(a.as_float() < 0 ? -1 : a.as_float() > 0); }},
    {"<<", 2, shift_left},
    {">>", 2, shift_right},
    {"/\\", 2, bitwise<std::bit_and<>>},
    {"\\/", 2, bitwise<std::bit_or<>>},
    {"xor", 2, bitwise<std::bit_xor<>>},
    {"#", 2, bitwise<std::bit_xor<>>},
    {"><", 2, bitwise<std::bit_xor<>>},
    {"\\", 1, [](Number a, Number) { return a.is_float ? kNeedsIntegers : whole(~a.integer); }},
    {"float", 1, [](Number a, Number) { return inexact(a.as_float(), a); }},
    {"integer", 1, to_integer<std::trunc>},
    {"truncate", 1, to_integer<std::trunc>},
    {"float_integer_part", 1, to_integer<std::trunc>},
    {"float_fractional_part", 1,
     [](Number a, Number) { return a.is_float ? inexact(a.real - std::trunc(a.real)) : whole(0); }},
    {"floor", 1, to_integer<std::floor>},
    {"ceiling", 1, to_integer<std::ceil>},
    {"round", 1, to_integer<std::nearbyint>},
    {"sqrt", 1, of_float<std::sqrt>},
    {"exp", 1, of_float<std::exp>},
    {"log", 1, with_poles<std::log>},
    {"log10", 1, with_poles<std::log10>},
    {"sin", 1, of_float<std::sin>},
    {"cos", 1, of_float<std::cos>},
    {"tan", 1, of_float<std::tan>},
    {"asin", 1, of_float<std::asin>},
    {"acos", 1, of_float<std::acos>},
    {"atan", 1, of_float<std::atan>},
    {"atan", 2, angle},
    {"atan2", 2, angle},
    {"sinh", 1, of_float<std::sinh>},
    {"cosh", 1, of_float<std::cosh>},
    {"tanh", 1, of_float<std::tanh>},
    {"asinh", 1, of_float<std::asinh>},
    {"acosh", 1, of_float<std::acosh>},
    {"atanh", 1, with_poles<std::atanh>},
    {"gamma", 1, of_float<std::tgamma>},
    {"lgamma", 1, with_poles<log_gamma>},
    {"erf", 1, of_float<std::erf>},
    {"erfc", 1, of_float<std::erfc>},
    {"pi", 0, [](Number, Number) { return inexact(std::numbers::pi); }},
    {"e", 0, [](Number, Number) { return inexact(std::numbers::e); }},
    {"epsilon", 0, [](Number, Number) { return inexact(std::numeric_limits<double>::epsilon()); }},
    {"inf", 0, [](Number, Number) { return Computed{Number::of_float(HUGE_VAL)}; }},
    {"nan", 0, [](Number, Number) { return kUndefined; }},
};

}  // namespace

ArithmeticFunction find_function(std::string_view name, std::size_t arity) {
  for (const FunctionEntry& entry : kFunctions) {
    if (entry.arity == arity && entry.name.size() == name.size() &&
        entry.name.front() == name.front() && (name.size() == 1 || entry.name == name)) {
      return entry.function;
    }
  }
  return nullptr;
}

}  // namespace oddslog
