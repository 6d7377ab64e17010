#include "solvers/bounds/ledger.h"

#include <algorithm>
#include <cmath>

namespace oddslog::bounding {
namespace {

constexpr double kRatioError = 1e-15;

double relative_width(Interval bounds) { return bounds.width() / bounds.upper; }

}  // namespace

Ledger::Ledger(const Problem& problem, const Sweep& sweep, const SolverSettings& settings)
    : problem_(problem),
      settings_(settings),
      parts_(independent_parts(problem)),
      targets_(problem.queries.size() + parts_.size()),
      tallies_(problem.queries.size()) {
  for (std::uint32_t part = 0; part < parts_.size(); ++part) {
    Target& evidence = targets_[tallies_.size() + part];
    evidence.part = part;
    if (parts_[part].evidence.empty()) {
      evidence = {part, {1, 1}, 1};
    } else {
      evidence.bounds = sweep.bounds(goal(tallies_.size() + part));
    }
    for (const std::uint32_t query : parts_[part].queries) {
      const Interval alone = sweep.bounds(problem.queries[query]);
      const double excluded = evidence.exact ? 0 : 1 - evidence.bounds.lower + kRatioError;
      targets_[query] = {
          part,
          {std::max(0.0, alone.lower - excluded), std::min(alone.upper, evidence.bounds.upper)}};
    }
  }
}

std::vector<Literal> Ledger::goal(std::size_t target) const {
  std::vector<Literal> literals;
  if (!is_evidence(target)) literals.push_back(problem_.queries[target]);
  for (const std::uint32_t i : parts_[targets_[target].part].evidence)
    literals.push_back(problem_.evidence[i]);
  return literals;
}

double Ledger::gap(std::size_t target, Side side) const {
  const Target& known = targets_[target];
  if (known.exact) return 0;
  const double slack = relative_width(known.bounds);
  if (is_evidence(target)) {
    // Without queries, all that matters is whether it is possible.
    const auto& queries = parts_[known.part].queries;
    if (queries.empty()) return known.bounds.lower == 0 ? 1 : 0;
    const bool needed =
        std::any_of(queries.begin(), queries.end(), [&](auto query) { return is_open(query); });
    return needed ? slack * static_cast<double>(std::min<std::size_t>(queries.size(), 40)) / 4 : 0;
  }
  if (!is_open(target)) return 0;
  const Interval answer = bounds(target);
  const auto [worlds, hits] = tallies_[target];
  // Neither side is written off: the frequency may be further out than the bound is.
  const double below =
      worlds == 0 ? 0.5 : (static_cast<double>(hits) / worlds - answer.lower) / answer.width();
  const double share = std::clamp(side == Side::kLower ? below : 1 - below, 0.1, 0.9);
  return share * answer.width() * slack / (slack + relative_width(given(target).bounds));
}

void Ledger::record(std::size_t target, const Refined& refined) {
  Target& known = targets_[target];
  known.bounds = known.bounds.intersected(refined.bounds);
  if (refined.exact) known.exact = refined.exact;
}

void Ledger::record(std::size_t query, sampling::Tally tally) {
  if (tally.worlds > tallies_[query].worlds) tallies_[query] = tally;
}

bool Ledger::evidence_is_possible() const {
  return std::all_of(targets_.begin() + tallies_.size(), targets_.end(),
                     [](const Target& evidence) { return evidence.bounds.lower > 0; });
}

Interval Ledger::bounds(std::size_t query) const {
  const Interval joint = targets_[query].bounds;
  const Interval evidence = given(query).bounds;
  return Interval{joint.lower / evidence.upper,
                  joint.upper < evidence.lower ? joint.upper / evidence.lower : 1}
      .widened(kRatioError);
}

// A ratio of numbers near the underflow has lost its digits.
std::optional<double> Ledger::exact(std::size_t query) const {
  const auto& joint = targets_[query].exact;
  const auto& evidence = given(query).exact;
  if (!joint || !evidence || *evidence < 1e-150) return std::nullopt;
  return std::min(1.0, *joint / *evidence);
}

bool Ledger::is_open(std::size_t query) const {
  return !exact(query) && bounds(query).width() > settings_.convergence;
}

Estimate Ledger::estimate(std::size_t query) const {
  if (const auto probability = exact(query)) return Estimate::exactly(*probability);
  const auto [lower, upper] = bounds(query);
  Estimate result = sampling::estimate_from(tallies_[query], settings_.confidence);
  // Bounds that are much narrower than the sample's own interval say more than it does.
  if (result.worlds == 0 || result.sampled_high - result.sampled_low > 2 * (upper - lower)) {
    if (upper - lower <= settings_.convergence || result.worlds > 0) result.basis = Basis::kBounds;
    const bool tiny = lower > 0 && upper <= settings_.convergence;
    result.probability = tiny ? std::sqrt(lower) * std::sqrt(upper) : (lower + upper) / 2;
  }
  if (result.worlds > 0) {
    result.sampled_low = std::clamp(result.sampled_low, lower, upper);
    result.sampled_high = std::clamp(result.sampled_high, lower, upper);
  }
  result.probability = std::clamp(result.probability, result.sampled_low, result.sampled_high);
  result.probability = std::clamp(result.probability, lower, upper);
  result.lower = lower;
  result.upper = upper;
  return result;
}

}  // namespace oddslog::bounding
