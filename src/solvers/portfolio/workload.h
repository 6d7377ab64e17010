#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "base/context.h"
#include "problem/simplify/parts.h"
#include "solvers/portfolio/roster.h"
#include "solvers/solver/estimates.h"

namespace oddslog {

// The hard queries of one call, what is known of them, and what may be spent on them.
struct Workload {
  [[nodiscard]] bool is_patient() const { return settings.method == Method::kExact; }
  [[nodiscard]] double effort_left() const { return settings.effort - clock.seconds(); }

  // Those of its queries that are not exact yet, with all its evidence.
  [[nodiscard]] Part open(Part part) const {
    std::erase_if(part.queries, [&](std::uint32_t query) { return estimates[query].exact; });
    return part;
  }

  [[nodiscard]] std::vector<Estimate> known(const Part& part) const {
    std::vector<Estimate> found(part.queries.size());
    for (std::size_t i = 0; i < found.size(); ++i) found[i] = estimates[part.queries[i]];
    return found;
  }

  // Threads may enter different queries at once.
  void enter(const Part& part, std::span<const Estimate> found) const {
    for (std::size_t i = 0; i < found.size(); ++i) narrow(estimates[part.queries[i]], found[i]);
  }

  // Gives a turn to a solver of the part. What it finds is kept even if it is stopped, and a
  // conflict is named by positions in the whole problem.
  bool give_turn(Solver& solver, const Turn& turn, const Part& part) const {
    std::vector<Estimate> found = known(part);
    bool is_solved = false;
    try {
      work_and_report([&] { is_solved = solver.work(turn, found); }, [&] { enter(part, found); });
    } catch (ImpossibleEvidence& impossible) {
      widen_conflict(impossible, part);
      throw;
    }
    return is_solved;
  }

  static void widen_conflict(ImpossibleEvidence& impossible, const Part& part) {
    for (std::size_t& position : impossible.conflict) position = part.evidence[position];
    if (impossible.conflict.empty()) {
      impossible.conflict.assign(part.evidence.begin(), part.evidence.end());
    }
  }

  const Problem& problem;  // Simplified.
  std::span<Estimate> estimates;
  const Roster& roster;
  const SolverSettings& settings;
  const Context& context;
  Stopwatch clock;  // Of the effort.
};

}  // namespace oddslog
