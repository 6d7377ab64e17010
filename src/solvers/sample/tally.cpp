#include "solvers/sample/tally.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

namespace oddslog::sampling {
namespace {

// The Kullback-Leibler divergence between two coins.
double divergence(double seen, double truth) {
  const double heads = seen == 0 ? 0 : seen * std::log(seen / truth);
  return heads + (seen == 1 ? 0 : (1 - seen) * (std::log1p(-seen) - std::log1p(-truth)));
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

// Each tail has a probability of at most exp(-surprise).
Estimate chernoff_interval(double seen, double worlds, double surprise, Basis basis) {
  // An estimate of 1e-15 is worth more independent worlds than an Estimate can count.
  constexpr std::uint64_t kMostWorlds = std::uint64_t{1} << 47;
  static_assert(Estimate{.worlds = kMostWorlds}.worlds == kMostWorlds);
  const double limit = surprise / worlds;
  const double radius =
      std::min(std::sqrt(limit / 2), std::sqrt(2 * seen) * std::sqrt(limit) + 2 * limit);
  return {.probability = seen,
          .basis = basis,
          .worlds = static_cast<std::uint64_t>(std::clamp<double>(worlds, 1, kMostWorlds)),
          .sampled_low = interval_end(seen, std::max(0.0, seen - radius), limit),
          .sampled_high = interval_end(seen, std::min(1.0, seen + radius), limit)};
}

}  // namespace

std::uint64_t worlds_needed(const SolverSettings& settings, std::size_t queries) {
  const double tails = 2 * static_cast<double>(std::max<std::size_t>(queries, 1));
  const double worlds =
      std::log(tails / (1 - settings.confidence)) / (2 * settings.epsilon * settings.epsilon);
  return static_cast<std::uint64_t>(std::ceil(std::min(worlds, 1e18)));
}

std::uint64_t fewest_worlds(const SolverSettings& settings) {
  return std::clamp<std::uint64_t>(worlds_needed(settings, 1) / 16, 1, 4096);
}

Estimate estimate_from(Tally tally, double confidence) {
  if (tally.worlds == 0) return {};
  const auto worlds = static_cast<double>(tally.worlds);
  return chernoff_interval(static_cast<double>(tally.hits) / worlds, worlds,
                           std::log(2 / (1 - confidence)), Basis::kSampled);
}

Runs::Runs(std::span<const double> estimates) : count(static_cast<double>(estimates.size())) {
  assert(count > 1 && "a spread needs two runs");
  mean = std::clamp(std::accumulate(estimates.begin(), estimates.end(), 0.0) / count, 0.0, 1.0);
  double squares = 0;  // Relative to the mean, whose own square may underflow.
  for (const double one : estimates) squares += mean > 0 ? std::pow(one / mean - 1, 2) : 0;
  const bool varies = squares > 1e-20 && mean < 1;  // By more than rounding.
  worlds = varies ? (1 - mean) / mean * count * (count - 1) / squares : INFINITY;
}

// Where a normal deviate has the square 2s, Student's t with f degrees of freedom has a square of
// about f (exp(2s / f) - 1) (Wallace, 1959).
Estimate estimate_from(const Runs& runs, double confidence) {
  const double freedom = runs.count - 1;
  const double surprise = freedom / 2 * std::expm1(2 * std::log(2 / (1 - confidence)) / freedom);
  return chernoff_interval(runs.mean, runs.worlds, surprise, Basis::kChain);
}

// A query that has never changed tells nothing of how alike the worlds are. The others do.
std::vector<Estimate> estimates_from(std::vector<Runs> queries, double worlds, double confidence) {
  std::vector<double> measured;
  for (const Runs& runs : queries) {
    if (std::isfinite(runs.worlds)) measured.push_back(runs.worlds);
  }
  std::ranges::sort(measured);
  const double typical = measured.empty() ? worlds : measured[measured.size() / 2];
  std::vector<Estimate> estimates;
  for (Runs& runs : queries) {
    runs.worlds = std::min(worlds, std::isfinite(runs.worlds) ? runs.worlds : typical);
    estimates.push_back(estimate_from(runs, confidence));
  }
  return estimates;
}

}  // namespace oddslog::sampling
