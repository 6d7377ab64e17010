#include "solvers/solver/estimates.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace oddslog {
namespace {

double sampled_width(const Estimate& estimate) {
  return estimate.sampled_high - estimate.sampled_low;
}

// The choice must not look at the hits, or the interval that is kept would be biased. Independent
// worlds promise more than a chain's, and a chain's later word is better than its earlier one.
bool is_better_sample(const Estimate& found, const Estimate& known) {
  const auto weight = [](const Estimate& one) {
    return static_cast<double>(one.worlds) * (one.basis == Basis::kChain ? 0.25 : 1);
  };
  return (found.basis == Basis::kChain && known.basis == Basis::kChain) ||
         weight(found) > weight(known);
}

}  // namespace

void narrow(Estimate& known, const Estimate& found) {
  if (known.exact) return;
  if (found.exact) {
    known = found;
    return;
  }
  const double lower = std::max(known.lower, found.lower);
  const double upper = std::min(known.upper, found.upper);
  assert(lower <= upper && "two guaranteed intervals share the truth");
  if (is_better_sample(found, known)) known = found;
  known.lower = lower;
  known.upper = upper;
}

void narrow(std::span<Estimate> known, std::span<const Estimate> found) {
  assert(known.size() == found.size() && "an estimate for each query");
  for (std::size_t i = 0; i < known.size(); ++i) narrow(known[i], found[i]);
}

bool is_good_enough(const Estimate& estimate, const SolverSettings& settings) {
  // Bounds allow for underflow, so those of 0 itself get no narrower than this.
  constexpr double kNarrowest = 1e-290;
  const double widest = std::min(settings.convergence, settings.relative * estimate.upper);
  return estimate.exact || estimate.upper - estimate.lower <= std::max(widest, kNarrowest);
}

bool wants_estimate(const Estimate& estimate, const SolverSettings& settings) {
  const double width = estimate.upper - estimate.lower;
  return !is_good_enough(estimate, settings) &&
         width > std::min(settings.epsilon, settings.relative * estimate.upper);
}

void settle(Estimate& estimate, const SolverSettings& settings) {
  if (estimate.exact) return;
  const double lower = estimate.lower;
  const double upper = estimate.upper;
  // Bounds that are much narrower than the sample's own interval say more than it does, and
  // independent worlds without a hit say nothing of how small the answer is.
  const bool has_no_hit = estimate.basis == Basis::kSampled && estimate.probability == 0;
  if (estimate.worlds == 0 || has_no_hit || sampled_width(estimate) > 2 * (upper - lower)) {
    const double most = has_no_hit ? std::min(upper, estimate.sampled_high) : upper;
    const bool is_tiny = lower > 0 && most <= settings.convergence;
    estimate.probability = is_tiny ? std::sqrt(lower) * std::sqrt(most) : (lower + most) / 2;
    if (has_no_hit && lower == 0) estimate.probability = 0;
    // Only the basis would tell a chain's interval from that of independent worlds.
    if (estimate.basis == Basis::kChain && is_good_enough(estimate, settings)) estimate.worlds = 0;
    if (estimate.worlds == 0 || has_no_hit) estimate.basis = Basis::kNone;
    if (is_good_enough(estimate, settings)) estimate.basis = Basis::kBounds;
  }
  if (estimate.worlds > 0) {
    estimate.sampled_low = std::clamp(estimate.sampled_low, lower, upper);
    estimate.sampled_high = std::clamp(estimate.sampled_high, lower, upper);
    estimate.probability =
        std::clamp(estimate.probability, estimate.sampled_low, estimate.sampled_high);
  }
  estimate.probability = std::clamp(estimate.probability, lower, upper);
}

}  // namespace oddslog
