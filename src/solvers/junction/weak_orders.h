#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solvers/junction/factor_graph.h"

// Why levels count least models. In one world, the models of a cycle's rules are closed under
// intersection, so they form a lattice. The sum of (-1)^m over its chains S = S0 > S1 > ... > Sm is
// 1 if S is the least model and 0 otherwise (Hall 1936; Rota 1964). A chain gives each atom a
// level: 0 within Sm, infinity outside S, and else the step at which it drops out. All its sets
// satisfy `h :- b1, ..., bk` if and only if level(h) <= max level(bi), which is a local factor.
// docs/methods.md has the proof and an example.
//
// Only the order of a cycle's levels matters. A state of k levels is built by placing them one by
// one. With m blocks of equal levels between 0 and infinity, the next has 2m + 3 places, in this
// order: 0, each block, infinity, and each of the m + 1 gaps, where it makes a new block. States
// are numbered in the lexicographic order of their places.
namespace oddslog::junction {

inline constexpr std::size_t kMostLevels = 11;  // Of one cycle in one bag.

// kCompletions[r][m] is the number of ways to place r more levels among m blocks.
inline constexpr auto kCompletions = [] {
  std::array<std::array<std::uint64_t, kMostLevels + 2>, kMostLevels + 1> ways{};
  ways[0].fill(1);
  for (std::size_t r = 1; r <= kMostLevels; ++r) {
    for (std::size_t m = 0; m + r <= kMostLevels + 1; ++m) {
      ways[r][m] = (m + 2) * ways[r - 1][m] + (m + 1) * ways[r - 1][m + 1];
    }
  }
  return ways;
}();

// The joint states of some variables. Infinite if too many are levels of one cycle.
double count_states(std::span<const Variable> variables, std::span<const Domain> domains);

// For each state of at most three levels, whether the one at `head` is above all the others. If
// `head` is `levels`, whether all are finite.
const std::vector<bool>& violations(std::size_t levels, std::size_t head);

}  // namespace oddslog::junction
