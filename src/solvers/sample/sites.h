#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "base/grouped.h"
#include "problem/lineage/problem.h"

namespace oddslog::sampling {

// An atom or a choice, as an index.
inline std::uint32_t variable_of(Literal literal) { return literal.code() / 2; }
inline Literal literal_of(std::uint32_t variable, bool value) {
  return Literal::with_code(2 * variable + (value ? 0 : 1));
}

// A problem as a Bayesian network, for a Markov chain to move on. A site is a node of it: some
// variables, whose values depend at random on those of earlier sites. It is one of
// - a group of choices;
// - an atom, or the atoms that are heads of the same disjunctions. The choices that only their
//   rules mention are summed out, which turns an observation from a constraint into a likelihood
//   (collapsed Gibbs sampling: Liu, 1994);
// - a cycle, which is a function of the earlier sites.
//
// The rules become causes. A cause is active if all its conditions hold. It then makes at most one
// of its outcomes true, independently of other causes. A variable that none makes true is false.
struct Sites {
  struct Outcome {
    std::uint32_t variable;
    double probability;
  };
  struct Cause {
    std::uint32_t site;
    double idle;       // The probability of no outcome.
    double likeliest;  // That of its likeliest outcome.
  };
  struct Site {
    std::uint32_t first_cause = 0;
    std::uint32_t end_cause = 0;
    bool is_cycle = false;   // Each cause then has one outcome, which is certain.
    bool is_fixed = false;   // The evidence leaves it one value, unless two variables can be true.
    bool is_random = false;  // Not a function of the earlier sites.
  };

  Sites(const Problem& problem, const Budget& budget);

  std::vector<Site> sites;
  std::uint32_t random_end = 0;      // No site from this one on is random.
  Grouped<std::uint32_t> variables;  // By site.
  std::vector<Cause> causes;
  Grouped<Literal> conditions;  // By cause.
  Grouped<Outcome> outcomes;    // By cause.

  std::vector<std::uint32_t> site_of;  // By variable, unless it is summed out.
  Grouped<std::uint32_t> makers;       // By variable: the causes that have it as an outcome.
  Grouped<std::uint32_t> readers;      // By literal code: the causes that have it as a condition.
  std::vector<Literal> evidence;
  std::vector<std::uint8_t> is_observed;  // By literal code.
};

}  // namespace oddslog::sampling
