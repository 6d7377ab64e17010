#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "support/problem_builder.h"

// Families of problems that are too large to enumerate.
namespace oddslog::test {

// Each atom holds if the one before does and its own choice is true. Asks for the last.
inline Problem chain_problem(std::size_t steps, double probability) {
  ProblemBuilder builder;
  const std::vector<Literal> alive = builder.atoms(steps + 1);
  builder.rule(alive[0], {});
  for (std::size_t i = 1; i <= steps; ++i) {
    builder.rule(alive[i], {alive[i - 1], builder.choice(probability)});
  }
  return builder.build({alive.back()});
}

// One atom with independent causes.
inline Problem causes_problem(std::size_t causes, double probability) {
  ProblemBuilder builder;
  const Literal effect = builder.atom();
  while (causes-- > 0) builder.rule(effect, {builder.choice(probability)});
  return builder.build({effect});
}

// Whether a square grid can be crossed by edges that run right, down and diagonally.
inline Problem grid_problem(std::size_t side, double probability) {
  ProblemBuilder builder;
  const std::vector<Literal> reach = builder.atoms(side * side);
  builder.rule(reach[0], {});
  for (std::size_t at = 1; at < reach.size(); ++at) {
    const auto edge = [&](std::size_t back) {
      builder.rule(reach[at], {reach[at - back], builder.choice(probability)});
    };
    if (at % side > 0 && at >= side) edge(side + 1);
    if (at % side > 0) edge(1);
    if (at >= side) edge(side);
  }
  return builder.build({reach.back()});
}

// Contagion on a random graph that grows by preferential attachment. Asks for every node.
inline Problem contagion_problem(std::size_t nodes, std::uint64_t seed, double outbreak,
                                 double spread) {
  std::mt19937_64 random(seed);
  ProblemBuilder builder;
  const std::vector<Literal> ill = builder.atoms(nodes);
  std::vector<std::size_t> ends{0};
  for (std::size_t node = 0; node < nodes; ++node) {
    builder.rule(ill[node], {builder.choice(outbreak)});
    const std::size_t known = ends.size();
    for (int edge = 0; edge < 2 && node > 0; ++edge) {
      const std::size_t other = ends[random() % known];
      builder.rule(ill[node], {ill[other], builder.choice(spread)});
      builder.rule(ill[other], {ill[node], builder.choice(spread)});
      ends.insert(ends.end(), {node, other});
    }
  }
  return builder.build(ill);
}

}  // namespace oddslog::test
