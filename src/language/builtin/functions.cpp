#include "language/builtin/functions.h"

#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <numbers>

namespace oddslog {
namespace {

using NumberIn = const Number&;
using IntegerOperation = BigInteger::Operation;

constexpr const char* kIntegerOverflow = "integer overflow";
constexpr const char* kFloatOverflow = "float overflow";
constexpr const char* kDivisionByZero = "division by zero";
constexpr const char* kUndefined = "undefined result";
constexpr const char* kNeedsIntegers = "expected integers";

Computed faulty(const char* fault) { return {.fault = fault}; }

Computed whole(std::int64_t value) { return {Number::of_integer(value)}; }

bool both_integers(NumberIn a, NumberIn b) { return !a.is_float && !b.is_float; }

bool both_small(NumberIn a, NumberIn b) {
  return both_integers(a, b) && !a.is_big() && !b.is_big();
}

// For integers of any size. The functions try 64 bits first, which is many times faster.
template <IntegerOperation kOperation>
Computed exactly(NumberIn a, NumberIn b) {
  if (!both_integers(a, b)) return faulty(kNeedsIntegers);
  const BigInteger result = a.as_big().apply(kOperation, b.as_big());
  return result.has_value() ? Computed{Number::of_integer(result)} : faulty(kIntegerOverflow);
}

bool exceeds_floats(NumberIn a) { return a.is_big() && std::isinf(a.as_float()); }

// An infinite result is an overflow unless an argument was infinite already.
Computed inexact(double value, NumberIn a = {}, NumberIn b = {}) {
  if (exceeds_floats(a) || exceeds_floats(b)) return faulty(kFloatOverflow);
  if (std::isnan(value)) return faulty(kUndefined);
  if (std::isinf(value) && !std::isinf(a.real) && !std::isinf(b.real)) {
    return faulty(kFloatOverflow);
  }
  return {Number::of_float(value)};
}

Computed sum(NumberIn a, NumberIn b) {
  if (!both_integers(a, b)) return inexact(decimal_sum(a.as_float(), b.as_float()), a, b);
  std::int64_t result = 0;
  const bool fits = both_small(a, b) && !__builtin_add_overflow(a.integer, b.integer, &result);
  return fits ? whole(result) : exactly<IntegerOperation::kSum>(a, b);
}

Computed difference(NumberIn a, NumberIn b) {
  if (!both_integers(a, b)) return inexact(decimal_sum(a.as_float(), -b.as_float()), a, b);
  std::int64_t result = 0;
  const bool fits = both_small(a, b) && !__builtin_sub_overflow(a.integer, b.integer, &result);
  return fits ? whole(result) : exactly<IntegerOperation::kDifference>(a, b);
}

Computed product(NumberIn a, NumberIn b) {
  if (!both_integers(a, b)) return inexact(a.as_float() * b.as_float(), a, b);
  std::int64_t result = 0;
  const bool fits = both_small(a, b) && !__builtin_mul_overflow(a.integer, b.integer, &result);
  return fits ? whole(result) : exactly<IntegerOperation::kProduct>(a, b);
}

Computed negative(NumberIn a, NumberIn /*unused*/ = {}) { return difference({}, a); }

Computed quotient(NumberIn a, NumberIn b) {
  if (b.as_float() == 0) return faulty(kDivisionByZero);
  if (both_integers(a, b) && !both_small(a, b)) return inexact(a.as_big().divided_by(b.as_big()));
  return inexact(a.as_float() / b.as_float(), a, b);
}

// Has the sign of the divisor.
Computed modulus(NumberIn a, NumberIn b) {
  if (b.as_float() == 0) return faulty(kDivisionByZero);
  if (both_small(a, b)) {
    const std::int64_t rest = b.integer == -1 ? 0 : a.integer % b.integer;
    return whole(rest != 0 && (rest < 0) != (b.integer < 0) ? rest + b.integer : rest);
  }
  if (both_integers(a, b)) return exactly<IntegerOperation::kModulus>(a, b);
  const double rest = std::fmod(a.as_float(), b.as_float());
  return inexact(rest != 0 && (rest < 0) != (b.as_float() < 0) ? rest + b.as_float() : rest, a, b);
}

Computed floored_quotient(NumberIn a, NumberIn b) {
  Computed rest = modulus(a, b);
  if (rest.fault != nullptr) return rest;
  if (!both_integers(a, b)) {
    return inexact(std::round((a.as_float() - rest.value.real) / b.as_float()), a, b);
  }
  if (!both_small(a, b) || b.integer == -1)
    return exactly<IntegerOperation::kFlooredQuotient>(a, b);
  const bool rounded_up = rest.value.integer != 0 && (a.integer < 0) != (b.integer < 0);
  return whole(a.integer / b.integer - (rounded_up ? 1 : 0));
}

Computed float_power(NumberIn a, NumberIn b) {
  if (a.as_float() == 0 && b.as_float() < 0) return faulty(kDivisionByZero);
  return inexact(std::pow(a.as_float(), b.as_float()), a, b);
}

Computed power(NumberIn a, NumberIn b) {
  if (!both_integers(a, b) || b.as_float() < 0) return float_power(a, b);
  std::int64_t result = 1;
  std::int64_t square = a.integer;
  bool fits = both_small(a, b);
  for (std::int64_t bits = b.integer; fits && bits != 0; bits >>= 1) {
    fits = ((bits & 1) == 0 || !__builtin_mul_overflow(result, square, &result)) &&
           (bits == 1 || !__builtin_mul_overflow(square, square, &square));
  }
  return fits ? whole(result) : exactly<IntegerOperation::kPower>(a, b);
}

Computed shift_left(NumberIn a, NumberIn b) {
  if (both_integers(a, b) && b.as_float() < 0) return faulty(kUndefined);
  const bool fits =
      both_small(a, b) && b.integer < 64 && a.integer << b.integer >> b.integer == a.integer;
  return fits ? whole(a.integer << b.integer) : exactly<IntegerOperation::kShiftLeft>(a, b);
}

Computed shift_right(NumberIn a, NumberIn b) {
  if (both_integers(a, b) && b.as_float() < 0) return faulty(kUndefined);
  return both_small(a, b) ? whole(a.integer >> (b.integer < 63 ? b.integer : 63))
                          : exactly<IntegerOperation::kShiftRight>(a, b);
}

template <typename Small, IntegerOperation kOperation>
Computed bitwise(NumberIn a, NumberIn b) {
  return both_small(a, b) ? whole(Small()(a.integer, b.integer)) : exactly<kOperation>(a, b);
}

constexpr ArithmeticFunction kExclusiveOr = bitwise<std::bit_xor<>, IntegerOperation::kXor>;

Computed inverted_bits(NumberIn a, NumberIn /*unused*/) {
  return a.is_float ? faulty(kNeedsIntegers) : difference(Number::of_integer(-1), a);
}

template <double (*Round)(double)>
Computed to_integer(NumberIn a, NumberIn /*unused*/) {
  if (!a.is_float) return {a};
  const double value = Round(a.real);
  if (std::abs(value) < 0x1p63) return whole(static_cast<std::int64_t>(value));
  if (std::isinf(value)) return faulty(kIntegerOverflow);
  return {Number::of_integer(BigInteger::of_float(value))};
}

template <double (*Function)(double)>
Computed of_float(NumberIn a, NumberIn /*unused*/) {
  return inexact(Function(a.as_float()), a);
}

// For functions that grow slowly, and so are infinite only at a pole.
template <double (*Function)(double)>
Computed with_poles(NumberIn a, NumberIn b) {
  const Computed result = of_float<Function>(a, b);
  return result.fault != nullptr && !exceeds_floats(a) ? faulty(kUndefined) : result;
}

// std::lgamma sets a global variable.
double log_gamma(double value) {
  int sign = 0;
  return lgamma_r(value, &sign);
}

Computed angle(NumberIn a, NumberIn b) {
  return inexact(std::atan2(a.as_float(), b.as_float()), a, b);
}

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
     [](NumberIn a, NumberIn b) { return Computed{std::is_lt(compare_numbers(b, a)) ? b : a}; }},
    {"max", 2,
     [](NumberIn a, NumberIn b) { return Computed{std::is_gt(compare_numbers(b, a)) ? b : a}; }},
    {"abs", 1, [](NumberIn a, NumberIn) { return a.as_float() < 0 ? negative(a) : Computed{a}; }},
    {"**", 2, power},
    {"^", 2, power},
    {"exp", 2, float_power},
    {"rem", 2, modulus},
    {"div", 2, floored_quotient},
    {"+", 1, [](NumberIn a, NumberIn) { return Computed{a}; }},
    {"sign", 1,
     [](NumberIn a, NumberIn) { return whole(a.as_float() < 0 ? -1 : a.as_float() > 0); }},
    {"<<", 2, shift_left},
    {">>", 2, shift_right},
    {"/\\", 2, bitwise<std::bit_and<>, IntegerOperation::kAnd>},
    {"\\/", 2, bitwise<std::bit_or<>, IntegerOperation::kOr>},
    {"xor", 2, kExclusiveOr},
    {"#", 2, kExclusiveOr},
    {"><", 2, kExclusiveOr},
    {"\\", 1, inverted_bits},
    {"float", 1, [](NumberIn a, NumberIn) { return inexact(a.as_float(), a); }},
    {"integer", 1, to_integer<std::trunc>},
    {"truncate", 1, to_integer<std::trunc>},
    {"float_integer_part", 1, to_integer<std::trunc>},
    {"float_fractional_part", 1,
     [](NumberIn a, NumberIn) {
       return a.is_float ? inexact(a.real - std::trunc(a.real)) : whole(0);
     }},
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
    {"pi", 0, [](NumberIn, NumberIn) { return inexact(std::numbers::pi); }},
    {"e", 0, [](NumberIn, NumberIn) { return inexact(std::numbers::e); }},
    {"epsilon", 0,
     [](NumberIn, NumberIn) { return inexact(std::numeric_limits<double>::epsilon()); }},
    {"inf", 0, [](NumberIn, NumberIn) { return Computed{Number::of_float(HUGE_VAL)}; }},
    {"nan", 0, [](NumberIn, NumberIn) { return faulty(kUndefined); }},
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
