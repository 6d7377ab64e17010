#pragma once

#include <cstddef>
#include <optional>
#include <random>
#include <vector>

#include "tasks/circuit/likelihood.h"
#include "tasks/worlds/world.h"

namespace oddslog {

// Draws worlds given the evidence group by group, each given those before it. Any circuit will do,
// also one that subtracts and so has no walk, but it takes a pass for each group.
class ChainRule {
 public:
  // Nothing if no circuit is affordable. The problem must outlive the result.
  static std::optional<ChainRule> compile(const Problem& problem, double effort,
                                          const Context& context);

  // Throws ImpossibleEvidence.
  std::vector<World> draw(std::size_t count, std::mt19937_64& random, const Budget& budget) const;

 private:
  ChainRule(const Lineage& lineage, Likelihood likelihood);

  const Lineage* lineage_;
  Outcomes outcomes_;
  Likelihood likelihood_;  // Each choice is a variable.
};

}  // namespace oddslog
