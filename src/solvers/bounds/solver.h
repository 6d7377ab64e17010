#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "solvers/solver/solver.h"

namespace oddslog {

// Guaranteed bounds, from relaxations that are solved exactly. It tightens the widest first, until
// all are good enough.
extern const SolverKind kBoundsSolver;

// Guaranteed lower bounds on reachability, for all the targets of a network together.
extern const SolverKind kFlowSolver;

// The ways to tighten a bound. All but the first work on a copy of the goal's cone.
enum class Tactic : std::uint8_t {
  kInfluence,
  kCertificates,
  kChoiceSets,  // Proofs or cut sets, for one monotone literal.
};
inline constexpr std::size_t kTactics = 3;

// Caps on the work, besides time and memory. Tests set them low.
struct BoundLimits {
  std::size_t links = std::size_t{1} << 20;  // Body atoms that a relaxation may keep.
  std::optional<double> table_bits;          // Cuts each relaxation to tables of about this size.
  unsigned rounds = 64;                      // For each way of tightening one bound.
  std::optional<Tactic> only;
};

std::unique_ptr<Solver> make_bounds_solver(const Problem& problem, const SolverSettings& settings,
                                           const Context& context, const BoundLimits& limits);

}  // namespace oddslog
