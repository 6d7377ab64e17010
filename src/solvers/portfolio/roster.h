#pragma once

#include <vector>

#include "solvers/solver/solver.h"

// Who takes part in the portfolio, and how the time is shared.
namespace oddslog {

struct Entrant {
  const SolverKind* kind;
  double pace;  // Its turn, as a share of a round's slice.
  // The share of the effort that it may spend in vain. Unlimited for one that predicts its cost,
  // and hands back at once if the turn is too short.
  double patience = kForever;
  // Its share of a round's gates, when a circuit is compiled: less, the longer it takes over one.
  double gate_pace = 1;
};

struct Roster {
  bool tries_easy = true;        // Whether each query first gets a small BDD of its own.
  std::vector<Entrant> exact;    // They race, in this order, until one has solved the problem.
  std::vector<Entrant> anytime;  // They share the answers that are left.
};

const Roster& full_roster();

namespace tuning {

// A problem is easy if it takes no longer than this, and is then solved whatever the effort.
inline constexpr double kEasySeconds = 0.02;
inline constexpr double kEasySecondsPerLiteral = 5e-6;
// The first slice, in such times, and the factor from one slice to the next.
inline constexpr double kFirstSlice = 12;
inline constexpr double kGrowth = 4;
// A longer slice has the machine to itself.
inline constexpr double kSharedSliceSeconds = 1;
// Before a longer slice, the anytime solvers get a look: a stop then finds more than [0, 1].
inline constexpr double kLongSliceSeconds = 6;

// Shares of the effort. Exact work ends sooner once some answer is sure to need bounds.
inline constexpr double kSimplifyShare = 0.3;
inline constexpr double kExactShare = 0.85;
inline constexpr double kContestedShare = 0.6;
inline constexpr double kSplitPatience = 0.15;       // For families and single queries, in vain.
inline constexpr double kFirstSplitPatience = 0.05;  // Until one, of the smallest, is solved.
// Of the time that is left for exact work, what a slice may be: predictions err.
inline constexpr double kLargestSlice = 0.7;
// The anytime solvers' first round. What they learn in it shows which answers need a long sample.
inline constexpr double kFirstAnytimeShare = 0.3;

// Granted even with no effort left.
inline constexpr double kLeastSimplifySeconds = 0.5;
inline constexpr double kLeastSplitSeconds = 0.3;
inline constexpr double kLeastAnytimeSeconds = 0.2;

// A family that shares a cycle is given up if this many of its smallest queries are too hard.
inline constexpr std::size_t kProbes = 2;

}  // namespace tuning
}  // namespace oddslog
