#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/problem.h"

namespace oddslog::sampling {

// The same problem without groups. Each becomes a series of coins, which are tossed for its
// alternatives in turn, rarest first, until one holds. That divides probabilities, so the exact
// solvers, whose sums must stay polynomials in them, each keep a group in their own terms.
Problem with_coins_only(const Problem& problem, const Budget& budget);

// A goal that becomes rarer by degrees. At the hardness h, a literal of a coin is granted with its
// probability to the power h, and a literal of an atom is granted if granted literals would make it
// hold. So at hardness 0 the goal is granted, if it can hold at all; at 1, exactly if it holds; and
// a higher hardness only ever takes away.
//
// A coin that is needed with both signs may thus grant both. But one such coin near the roots of a
// Bayesian network grants nearly everything, and the last step to the real goal is then too long.
// So it stays as it is, unless it or a conjunct that depends on it is very rare. The other
// conjuncts are excused instead, with a probability that falls to 0.
struct Softening {
  // Think of a uniform number: the coin is granted below one threshold, its negation above another,
  // and the two meet at hardness 1.
  struct Grant {
    // That the coin is granted, and that its negation is too.
    [[nodiscard]] double granted(double hardness) const;
    [[nodiscard]] double overlap(double hardness) const;

    Literal coin;  // Holds if it is granted.
    double probability;
    std::optional<Literal> both;  // Where `coin` holds, whether its negation is granted too.
  };

  // The source has only coins, and they keep their ids.
  Softening(const Lineage& source, std::span<const Literal> conjunction, const Budget& budget);

  Lineage lineage;
  std::vector<Literal> goal;
  std::vector<Grant> grants;
};

}  // namespace oddslog::sampling
