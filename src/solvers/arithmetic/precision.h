#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "base/function_ref.h"
#include "problem/lineage/problem.h"
#include "solvers/arithmetic/residue.h"
#include "solvers/arithmetic/wide_float.h"

namespace oddslog {

enum class Precision { kDouble, kLongDouble, k128, k384, k1152, k4096 };

// Calls `use` with a zero of the precision's type.
template <typename Use>
auto with_precision(Precision precision, Use use) {
  switch (precision) {
    case Precision::kDouble:
      return use(0.0);
    case Precision::kLongDouble:
      return use(0.0L);
    case Precision::k128:
      return use(WideFloat<2>());
    case Precision::k384:
      return use(WideFloat<6>());
    case Precision::k1152:
      return use(WideFloat<18>());
    default:
      return use(WideFloat<64>());
  }
}

// To the digits of a double.
template <typename Number>
Number inverse_of(const Number& number) {
  if constexpr (std::is_floating_point_v<Number>) {
    return 1 / number;
  } else {
    return Number(1 / number.fraction(), -number.exponent());
  }
}

// A result is exact if it is this many bits above the noise.
inline constexpr double kExactBits = 30;

// The result of one evaluation.
struct Reading {
  // `mass` is the sum of the magnitudes of the terms that may cancel, each times its effect.
  template <typename Number>
  static Reading of(const Number& evidence, std::span<const Number> joints, const Number& mass,
                    bool underflowed) {
    Reading reading{Wide(evidence), {}, log2_of(Wide(mass))};
    reading.cancels = !std::isinf(reading.log_noise);
    reading.joints.reserve(joints.size());
    for (const Number& joint : joints) reading.joints.push_back(Wide(joint));
    if constexpr (std::is_floating_point_v<Number>) {
      using Limits = std::numeric_limits<Number>;
      reading.log_noise -= Limits::digits;
      // Each underflow loses 2^-digits of the least normal number at most; no run has 2^digits.
      if (underflowed)
        reading.log_noise = std::max<double>(reading.log_noise, Limits::min_exponent);
    } else {
      reading.log_noise -= Number::kDigits;
    }
    return reading;
  }

  [[nodiscard]] bool is_exact(Wide number) const {
    return number.fraction() >= 0 && log2_of(number) >= log_noise + kExactBits;
  }

  // Whether it is exact, or its bounds are within the relative tolerance.
  [[nodiscard]] bool suffices(Wide number, double tolerance) const;

  Wide evidence;
  std::vector<Wide> joints;  // Of each query and the evidence.
  double log_noise = 0;      // Of the absolute error to expect, at most, in any of them.
  bool cancels = false;
};

// Which numbers of a reading are truly zero.
struct Zeros {
  static Zeros of(Residue evidence, std::span<const Residue> joints);

  bool evidence = false;
  std::vector<bool> joints;
};

struct Conditionals {
  bool possible = true;  // The evidence. If not, there are no estimates.
  std::vector<Estimate> estimates;
};

// Reads in ever wider arithmetic until each quotient is exact, or its bounds are within the
// relative tolerance. Either function may give nothing, for lack of time or memory; the estimates
// then keep bounds. Gives nothing only if it is not even known whether the evidence is possible.
// Unless `conditional`, the joints are the answers.
std::optional<Conditionals> divide_precisely(FunctionRef<std::optional<Reading>(Precision)> read,
                                             FunctionRef<std::optional<Zeros>()> find_zeros,
                                             bool conditional, double tolerance = 0);

}  // namespace oddslog
