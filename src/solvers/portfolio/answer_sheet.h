#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "problem/lineage/problem.h"
#include "problem/simplify/parts.h"

namespace oddslog {

// Where the estimates of a problem's queries go. Threads may fill in different queries at once.
struct AnswerSheet {
  std::span<Estimate> estimates;
  std::span<const std::uint32_t> places;  // By query.

  Estimate& operator[](std::uint32_t query) const { return estimates[places[query]]; }

  // Keeps the narrower of each new estimate and the one that is there.
  void enter(const Part& part, std::span<const Estimate> found) const {
    for (std::size_t i = 0; i < part.queries.size(); ++i) {
      Estimate& known = (*this)[part.queries[i]];
      if (!known.exact && found[i].upper - found[i].lower <= known.upper - known.lower) {
        known = found[i];
      }
    }
  }
};

// Runs a solver on a part, and names a conflict that it finds by positions in the whole problem.
template <typename Solve>
auto within_part(const Part& part, const Solve& solve) {
  try {
    return solve();
  } catch (ImpossibleEvidence& impossible) {
    for (std::size_t& position : impossible.conflict) position = part.evidence[position];
    if (impossible.conflict.empty()) {
      impossible.conflict.assign(part.evidence.begin(), part.evidence.end());
    }
    throw;
  }
}

}  // namespace oddslog
