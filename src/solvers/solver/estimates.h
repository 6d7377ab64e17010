#pragma once

#include <span>

#include "problem/lineage/problem.h"
#include "solvers/solver/settings.h"

namespace oddslog {

// Adds what was found to what is known: the tighter of each bound, and the better sample.
void narrow(Estimate& known, const Estimate& found);
void narrow(std::span<Estimate> known, std::span<const Estimate> found);

// Runs `report` once `work` has ended, even by an exception: what a stopped turn found stays true.
template <typename Work, typename Report>
void work_and_report(Work work, Report report) {
  try {
    work();
  } catch (...) {
    report();
    throw;
  }
  report();
}

// Whether no more work on it is wanted.
bool is_good_enough(const Estimate& estimate, const SolverSettings& settings);

// Whether the bounds leave room for a sample to say more.
bool wants_estimate(const Estimate& estimate, const SolverSettings& settings);

// Chooses the point to report, within the bounds, and says what it rests on. Call it last.
void settle(Estimate& estimate, const SolverSettings& settings);

}  // namespace oddslog
