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
#include "solvers/sample/tally.h"

namespace oddslog::bounding {

// What is known of a problem so far. It is kept as bounds on targets, which are conjunctions:
// first each query with the evidence of its independent part, then each part's evidence alone.
// An answer is the ratio of two targets. Not thread-safe.
class Ledger {
 public:
  Ledger(const Problem& problem, const Sweep& sweep, const SolverSettings& settings);

  [[nodiscard]] std::size_t target_count() const { return targets_.size(); }
  [[nodiscard]] bool is_evidence(std::size_t target) const { return target >= tallies_.size(); }
  [[nodiscard]] std::vector<Literal> goal(std::size_t target) const;
  [[nodiscard]] bool has_evidence(std::size_t target) const {
    return !parts_[targets_[target].part].evidence.empty();
  }
  [[nodiscard]] Interval target_bounds(std::size_t target) const { return targets_[target].bounds; }
  // About how much a perfect bound on that side would narrow the answers. 0 if there is no need.
  [[nodiscard]] double gap(std::size_t target, Side side) const;

  void record(std::size_t target, const Refined& refined);
  // Replaces the query's tally, unless that had more worlds.
  void record(std::size_t query, sampling::Tally tally);

  // Whether the bounds prove it.
  [[nodiscard]] bool evidence_is_possible() const;
  [[nodiscard]] Interval bounds(std::size_t query) const;
  [[nodiscard]] Estimate estimate(std::size_t query) const;

 private:
  struct Target {
    std::uint32_t part = 0;
    Interval bounds;
    std::optional<double> exact;
  };

  [[nodiscard]] const Target& given(std::size_t query) const {
    return targets_[tallies_.size() + targets_[query].part];
  }
  [[nodiscard]] std::optional<double> exact(std::size_t query) const;
  [[nodiscard]] bool is_open(std::size_t query) const;

  const Problem& problem_;
  const SolverSettings& settings_;
  std::vector<Part> parts_;
  std::vector<Target> targets_;
  std::vector<sampling::Tally> tallies_;  // By query.
};

}  // namespace oddslog::bounding
