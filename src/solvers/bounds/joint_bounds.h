#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "problem/lineage/problem.h"
#include "problem/simplify/parts.h"
#include "solvers/bounds/interval.h"
#include "solvers/bounds/refine.h"
#include "solvers/bounds/sweep.h"
#include "solvers/solver/estimates.h"

namespace oddslog::bounding {

// What is known of a problem so far. It is kept as bounds on targets, which are conjunctions:
// first each query with the evidence of its independent part, then each part's evidence alone.
// An answer is the ratio of two targets. Not thread-safe.
class JointBounds {
 public:
  JointBounds(const Problem& problem, const Sweep& sweep, const SolverSettings& settings);

  [[nodiscard]] std::size_t target_count() const { return targets_.size(); }
  [[nodiscard]] bool is_evidence(std::size_t target) const { return target >= known_.size(); }
  [[nodiscard]] std::vector<Literal> goal(std::size_t target) const;
  [[nodiscard]] bool has_evidence(std::size_t target) const {
    return !parts_[targets_[target].part].evidence.empty();
  }
  [[nodiscard]] Interval target_bounds(std::size_t target) const { return targets_[target].bounds; }
  // About how much a perfect bound on that side would narrow the answers. 0 if there is no need.
  [[nodiscard]] double gap(std::size_t target, Side side) const;

  void record(std::size_t target, const Refined& refined);
  // Gives the estimates its bounds, and notes what they know besides.
  void exchange(std::span<Estimate> estimates);

  [[nodiscard]] Estimate estimate(std::size_t query) const;
  [[nodiscard]] bool is_open(std::size_t query) const;

 private:
  struct Target {
    std::uint32_t part = 0;
    Interval bounds;
    std::optional<double> exact;
  };

  [[nodiscard]] const Target& given(std::size_t query) const {
    return targets_[known_.size() + targets_[query].part];
  }

  const Problem& problem_;
  const SolverSettings& settings_;
  std::vector<Part> parts_;
  std::vector<Target> targets_;
  std::vector<Estimate> known_;  // By query.
};

}  // namespace oddslog::bounding
