#include "solvers/arithmetic/precision.h"

#include <algorithm>

#include "base/ids.h"

namespace oddslog {
namespace {

// The noise counts one rounding for each term. Bounds allow for this many bits more.
constexpr double kSafetyBits = 12;

bool may_be_zero(const Reading& reading, Wide number) {
  return number.fraction() <= 0 || log2_of(number) <= reading.log_noise + kSafetyBits;
}

// Whether rounding hides if some number is zero. More digits would never tell.
bool needs_zeros(const Reading& reading, bool conditional) {
  const auto doubtful = [&](Wide number) { return may_be_zero(reading, number); };
  return reading.cancels && ((conditional && doubtful(reading.evidence)) ||
                             std::ranges::any_of(reading.joints, doubtful));
}

Estimate estimate_quotient(const Reading& reading, Wide joint, Wide evidence, bool conditional) {
  if (conditional && may_be_zero(reading, evidence)) return {};
  const double value = std::clamp(quotient(joint, evidence), 0.0, 1.0);
  const bool firm = !conditional || reading.is_exact(evidence);
  if (firm && reading.is_exact(joint)) return Estimate::exactly(value);
  const double error = std::exp2(reading.log_noise + kSafetyBits - log2_of(evidence));
  if (firm && error == 0) return Estimate::exactly(value);  // Right to the last digit of a double.
  const double spread = conditional ? error : 0;
  constexpr double kOutwards = 1e-9;
  return {value, std::max(0.0, (value - error) / (1 + spread) * (1 - kOutwards)),
          std::min(1.0, (value + error) / (1 - spread) * (1 + kOutwards))};
}

bool is_within(const Estimate& estimate, double tolerance) {
  return estimate.upper - estimate.lower < tolerance * estimate.probability;
}

// Whether all the estimates will do now.
bool improve(std::vector<Estimate>& estimates, const Reading& reading,
             const std::optional<Zeros>& zeros, bool conditional, double tolerance) {
  estimates.resize(reading.joints.size());
  const Wide evidence = conditional ? reading.evidence : Wide(1.0);
  bool enough = true;
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    if (estimates[i].exact) continue;
    estimates[i] = zeros && zeros->joints[i]
                       ? Estimate::exactly(0)
                       : estimate_quotient(reading, reading.joints[i], evidence, conditional);
    enough = enough && (estimates[i].exact || is_within(estimates[i], tolerance));
  }
  return enough;
}

}  // namespace

bool Reading::suffices(Wide number, double tolerance) const {
  const Estimate estimate = estimate_quotient(*this, number, Wide(1.0), false);
  return is_exact(number) || is_within(estimate, tolerance);
}

Zeros Zeros::of(Residue evidence, std::span<const Residue> joints) {
  Zeros zeros{evidence.is_zero()};
  for (const Residue joint : joints) zeros.joints.push_back(joint.is_zero());
  return zeros;
}

std::optional<Conditionals> divide_precisely(FunctionRef<std::optional<Reading>(Precision)> read,
                                             FunctionRef<std::optional<Zeros>()> find_zeros,
                                             bool conditional, double tolerance) {
  std::optional<Conditionals> result;
  std::optional<Zeros> zeros;
  for (int rung = 0; rung <= raw(Precision::k4096); ++rung) {
    const std::optional<Reading> reading = read(static_cast<Precision>(rung));
    if (!reading) break;
    if (!zeros && needs_zeros(*reading, conditional)) zeros = find_zeros();
    if (conditional && may_be_zero(*reading, reading->evidence)) {
      if (zeros ? zeros->evidence : std::isinf(reading->log_noise)) return Conditionals{false};
      if (!zeros) continue;
    }
    if (!result) result.emplace();
    if (improve(result->estimates, *reading, zeros, conditional, tolerance)) break;
  }
  return result;
}

}  // namespace oddslog
