#include <gtest/gtest.h>

#include <cmath>

#include "solvers/frontier/solver.h"
#include "solvers/junction/solver.h"
#include "support/exact.h"

namespace oddslog::test {
namespace {

struct Graph {
  explicit Graph(std::size_t size) : nodes(builder.atoms(size)) { builder.rule(nodes[0], {}); }

  Literal link(std::size_t a, std::size_t b, double probability) {
    const Literal choice = builder.choice(probability);
    builder.rule(nodes[a], {nodes[b], choice});
    builder.rule(nodes[b], {nodes[a], choice});
    return choice;
  }

  ProblemBuilder builder;
  std::vector<Literal> nodes;
};

// Asks for nodes, links, and that all of some nodes are reached or that one is not. `one_way` adds
// a directed arc.
Problem random_network(std::mt19937_64& random, bool one_way) {
  Graph graph(2 + random() % 7);
  const auto node = [&] { return random() % graph.nodes.size(); };
  const auto atom = [&] { return graph.nodes[node()]; };
  std::vector<Literal> askable = graph.nodes;
  const bool is_rare = random() % 5 == 0;
  for (auto left = 3 + random() % 8; left > 0; --left) {
    const double probability = is_rare && random() % 2 == 0 ? 1e-12 : random_probability(random);
    const std::size_t a = node();
    const Literal choice =
        graph.link(a, node(), is_rare && left % 3 == 0 ? 1 - probability : probability);
    if (random() % 8 == 0) askable.push_back(choice);
  }
  if (random() % 3 == 0) graph.builder.rule(atom(), {graph.builder.choice(0.3)});
  if (one_way) graph.builder.rule(atom(), {atom(), graph.builder.choice(0.4)});
  const Literal all = askable.emplace_back(graph.builder.atom());
  graph.builder.rule(all, {atom(), atom(), ~atom()});
  const Literal cut = askable.emplace_back(graph.builder.atom());
  for (int i = 0; i < 3; ++i) graph.builder.rule(cut, {~atom()});
  const auto some = [&](std::size_t count, std::size_t among) {
    std::vector<Literal> literals(count);
    for (Literal& literal : literals) {
      literal = askable[random() % among];
      if (random() % 3 == 0) literal = ~literal;
    }
    return literals;
  };
  const std::vector<Literal> queries = some(1 + random() % 2, askable.size());
  return graph.builder.build(queries, some(random() % 3, askable.size() - 2));
}

TEST(Frontier, AgreesWithEnumeration) {
  const auto make = [](std::mt19937_64& random) { return random_network(random, false); };
  EXPECT_GT(check_seeds(kFrontierSolver, 2000, make), 0.9);
}

TEST(Frontier, TakesADirectedArcOnlyWhereItsMirrorIsUseless) {
  const auto make = [](std::mt19937_64& random) { return random_network(random, true); };
  const double suited = check_seeds(kFrontierSolver, 2000, make);
  EXPECT_GT(suited, 0.1);
  EXPECT_LT(suited, 0.9);
}

// A rule asks for the node that it leads to, the one it comes from, or both. A few are amiss.
TEST(Frontier, AgreesWithEnumerationWhereNodesFail) {
  const double suited = check_seeds(kFrontierSolver, 1000, [](std::mt19937_64& random) {
    Graph graph(3 + random() % 3);
    ProblemBuilder& builder = graph.builder;
    const std::size_t size = graph.nodes.size();
    std::vector<Literal> up;
    while (up.size() < size) up.push_back(builder.choice(random_probability(random)));
    const auto style = random() % 4;
    for (auto left = 4 + random() % 3; left > 0; --left) {
      const std::size_t a = random() % size;
      const std::size_t b = (a + 1 + random() % (size - 1)) % size;
      const Literal link = builder.choice(random_probability(random));
      for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
        std::vector<Literal> body{link};
        if (style != 0) body.push_back(up[random() % 100 == 0 ? 0 : to]);
        if (style != 1) body.push_back(up[from]);
        if (style == 3) {
          const Literal edge = builder.atom();
          builder.rule(edge, std::exchange(body, {edge}));
        }
        body.push_back(graph.nodes[from]);
        builder.rule(graph.nodes[to], body);
      }
    }
    std::vector<Literal> evidence{random() % 2 == 0 ? ~graph.nodes[1] : up[1]};
    evidence.resize(random() % 2);
    return builder.build({graph.nodes.back()}, evidence);
  });
  EXPECT_GT(suited, 0.4);
}

TEST(Frontier, AgreesWithEnumerationOrDeclinesOnAnyProblem) {
  const auto make = [](std::mt19937_64& random) {
    return random_problem(random(), {.worlds = 256});
  };
  EXPECT_GT(check_seeds(kFrontierSolver, 2000, make), 0.1);
}

Problem grid(std::size_t side) {
  std::mt19937_64 random(side);
  Graph graph(side * side);
  for (std::size_t at = 1; at < side * side; ++at) {
    if (at % side > 0) graph.link(at, at - 1, random_probability(random));
    if (at >= side) graph.link(at, at - side, random_probability(random));
  }
  return simplify(graph.builder.build({graph.nodes.back()}), Budget());
}

TEST(Frontier, AgreesWithTheJunctionTreeOnAGrid) {
  const Problem problem = grid(6);
  expect_close(solve_exactly(kFrontierSolver, problem).value(),
               solve_exactly(kJunctionSolver, problem).value());
}

// By the size k of the source's component (Gilbert 1959).
TEST(Frontier, ConnectsACompleteGraph) {
  constexpr std::size_t kSize = 10;
  constexpr double kChance = 0.3;
  Graph graph(kSize);
  std::vector<double> connected{0, 1};
  for (std::size_t n = 2; n <= kSize; ++n) {
    double apart = 0;
    double ways = 1;
    for (std::size_t k = 1; k < n; ++k) {
      graph.link(n - 1, k - 1, kChance);
      apart += ways * connected[k] * std::pow(1 - kChance, k * (n - k));
      ways = ways * static_cast<double>(n - k) / static_cast<double>(k);
    }
    connected.push_back(1 - apart);
  }
  const Literal all = graph.builder.atom();
  graph.builder.rule(all, graph.nodes);
  const Problem problem = simplify(graph.builder.build({all, ~all}), Budget());
  expect_close(solve_exactly(kFrontierSolver, problem).value(),
               {connected.back(), 1 - connected.back()});
}

TEST(Frontier, DeclinesAWideGridAndGivesUpWithoutMemory) {
  const Context context;
  EXPECT_EQ(kFrontierSolver.make(grid(20), {}, context), nullptr);
  const Problem problem = grid(12);
  const auto solver = kFrontierSolver.make(problem, {}, context);
  std::vector<Estimate> estimates(1);
  EXPECT_FALSE(solver->work({.seconds = 10, .bytes = 1 << 20}, estimates));
  EXPECT_EQ(solver->forecast(), kForever);
}

}  // namespace
}  // namespace oddslog::test
