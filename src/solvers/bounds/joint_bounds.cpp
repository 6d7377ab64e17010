#include "solvers/bounds/joint_bounds.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace oddslog::bounding {
namespace {

constexpr double kRatioError = 1e-15;

double relative_width(Interval bounds) { return bounds.width() / bounds.upper; }

}  // namespace

JointBounds::JointBounds(const Problem& problem, const Sweep& sweep, const SolverSettings& settings)
    : problem_(problem),
      settings_(settings),
      parts_(parts_by_evidence(problem)),
      targets_(problem.queries.size() + parts_.size()),
      known_(problem.queries.size()) {
  for (std::uint32_t part = 0; part < parts_.size(); ++part) {
    Target& evidence = targets_[known_.size() + part];
    evidence.part = part;
    if (parts_[part].evidence.empty()) {
      evidence = {part, {1, 1}, 1};
    } else {
      evidence.bounds = sweep.bounds(goal(known_.size() + part));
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

std::vector<Literal> JointBounds::goal(std::size_t target) const {
  std::vector<Literal> literals;
  if (!is_evidence(target)) literals.push_back(problem_.queries[target]);
  for (const std::uint32_t i : parts_[targets_[target].part].evidence)
    literals.push_back(problem_.evidence[i]);
  return literals;
}

double JointBounds::gap(std::size_t target, Side side) const {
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
  const Estimate answer = estimate(target);
  const double width = answer.upper - answer.lower;
  // Neither side is written off: the frequency may be further out than the bound is.
  const double below = answer.worlds == 0 ? 0.5 : (answer.probability - answer.lower) / width;
  const double share = std::clamp(side == Side::kLower ? below : 1 - below, 0.1, 0.9);
  return share * width * slack / (slack + relative_width(given(target).bounds));
}

void JointBounds::record(std::size_t target, const Refined& refined) {
  Target& known = targets_[target];
  known.bounds = known.bounds.intersected(refined.bounds);
  assert(known.bounds.lower <= known.bounds.upper && "two guaranteed intervals share the truth");
  if (refined.exact) known.exact = refined.exact;
}

void JointBounds::exchange(std::span<Estimate> estimates) {
  for (std::size_t query = 0; query < known_.size(); ++query) {
    known_[query] = estimates[query];
    known_[query] = estimates[query] = estimate(query);
  }
}

Estimate JointBounds::estimate(std::size_t query) const {
  const Target& joint = targets_[query];
  const Target& evidence = given(query);
  // A ratio of numbers near the underflow has lost its digits.
  if (joint.exact && evidence.exact && *evidence.exact >= 1e-150) {
    return Estimate::exactly(std::min(1.0, *joint.exact / *evidence.exact));
  }
  const double most =
      joint.bounds.upper < evidence.bounds.lower ? joint.bounds.upper / evidence.bounds.lower : 1;
  const auto [lower, upper] =
      Interval{joint.bounds.lower / evidence.bounds.upper, most}.widened(kRatioError);
  Estimate result = known_[query];
  narrow(result, {.lower = lower, .upper = upper});
  return result;
}

bool JointBounds::is_open(std::size_t query) const {
  return !is_good_enough(estimate(query), settings_);
}

}  // namespace oddslog::bounding
