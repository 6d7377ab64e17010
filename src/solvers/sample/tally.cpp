#include "solvers/sample/tally.h"

#include <algorithm>
#include <cmath>

namespace oddslog::sampling {
namespace {

// The Kullback-Leibler divergence between two coins.
double divergence(double seen, double truth) {
  const auto term = [](double p, double q) { return p == 0 ? 0 : p * std::log(p / q); };
  return term(seen, truth) + term(1 - seen, 1 - truth);
}

// Bisects for the point where the divergence reaches `limit`, and errs towards `outside`.
double interval_end(double seen, double outside, double limit) {
  double inside = seen;
  for (int step = 0; step < 16; ++step) {
    const double middle = (inside + outside) / 2;
    (divergence(seen, middle) < limit ? inside : outside) = middle;
  }
  return outside;
}

}  // namespace

std::uint64_t worlds_needed(const SolverSettings& settings, std::size_t queries) {
  const double tails = 2 * static_cast<double>(std::max<std::size_t>(queries, 1));
  const double worlds =
      std::log(tails / (1 - settings.confidence)) / (2 * settings.epsilon * settings.epsilon);
  return static_cast<std::uint64_t>(std::ceil(std::min(worlds, 1e18)));
}

Estimate estimate_from(Tally tally, double confidence) {
  if (tally.worlds == 0) return {};
  const auto worlds = static_cast<double>(tally.worlds);
  const double seen = static_cast<double>(tally.hits) / worlds;
  const double limit = std::log(2 / (1 - confidence)) / worlds;
  const double radius = std::sqrt(limit / 2);
  return {.probability = seen,
          .basis = Basis::kSampled,
          .worlds = tally.worlds,
          .sampled_low = interval_end(seen, std::max(0.0, seen - radius), limit),
          .sampled_high = interval_end(seen, std::min(1.0, seen + radius), limit)};
}

}  // namespace oddslog::sampling
