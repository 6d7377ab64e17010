#include <array>
#include <vector>

#include "solvers/diagram/compile.h"
#include "tasks/circuit/record.h"

namespace oddslog::circuit {
namespace {

constexpr std::size_t kGatesPerStep = 10;  // Recording a gate is this much faster than a step.

// The problem without groups or evidence. Its queries are the evidence, and then each query
// together with it.
//
// The alternatives of a group, and its remainder, become independent indicators, and the evidence
// says that exactly one is true (Chavira and Darwiche 2008). So every way to satisfy a query sets
// all of them, and a false one can weigh 1. That keeps the count a polynomial in the weights.
class Indicators {
 public:
  Indicators(const Problem& original, Inputs inputs) {
    const Lineage& source = original.lineage;
    Lineage& lineage = problem.lineage = source;
    lineage.leaders.clear();
    std::fill(lineage.probabilities.begin(), lineage.probabilities.end(), 0.5);
    weights.resize(source.choice_count());
    std::vector<Literal> conditions = original.evidence;
    for (std::uint32_t first = 0, size = 0; first < source.choice_count(); first += size) {
      size = source.group_size(ChoiceId{first});
      const Slot remainder = inputs(remainder_input(ChoiceId{first}));
      for (std::uint32_t choice = first; choice < first + size; ++choice) {
        weights[choice] = {inputs(probability_input(ChoiceId{choice})),
                           size == 1 ? remainder : Slot::kOne};
      }
      if (size == 1) continue;
      weights.push_back({remainder, Slot::kOne});
      conditions.push_back(exactly_one(Literal(lineage.add_choice(0.5)), first, size));
    }
    const Literal evidence = conjunction(conditions);
    problem.queries.push_back(evidence);
    for (const Literal query : original.queries) {
      problem.queries.push_back(conjunction(std::array{query, evidence}));
    }
  }

  Problem problem;
  std::vector<std::array<Slot, 2>> weights;  // By choice: if it is true, and if it is false.

 private:
  Literal conjunction(std::span<const Literal> literals) {
    problem.lineage.add_rule(literals);
    return Literal(problem.lineage.close_atom());
  }

  Literal exactly_one(Literal remainder, std::uint32_t first, std::uint32_t size) {
    Literal one = remainder;
    Literal none = ~remainder;
    for (std::uint32_t choice = first; choice < first + size; ++choice) {
      const Literal indicator(ChoiceId{choice});
      problem.lineage.add_rule(std::array{one, ~indicator});
      one = conjunction(std::array{none, indicator});
      none = conjunction(std::array{none, ~indicator});
    }
    return one;
  }
};

// Gates for the weighted model counts of the queries. A node and its negation are counted apart,
// so that nothing is subtracted.
std::vector<Slot> record_counts(const CompiledQueries& compiled, const Indicators& indicators,
                                Tape& tape, const Budget& budget) {
  const NodeStore& nodes = compiled.diagrams.nodes();
  std::vector<Slot> counts(2 * nodes.size(), Slot::kZero);
  counts[raw(Node::kTrue)] = Slot::kOne;
  for (std::size_t choice = 0; choice < compiled.choices.size(); ++choice) {
    const Node literal = compiled.choices[choice];
    if (is_constant(literal)) continue;
    counts[raw(literal)] = indicators.weights[choice][0];
    counts[raw(~literal)] = indicators.weights[choice][1];
  }
  std::vector<bool> needed(counts.size());
  for (const Node query : compiled.queries) needed[raw(query)] = true;
  const auto for_each_element = [&](std::uint32_t node, auto visit) {
    if (!needed[node]) return;
    budget.check();
    for (std::uint32_t i = 0; i < nodes.element_count(Node{node}); ++i) {
      const auto [prime, sub] = nodes.element(Node{node}, i);
      if (sub != Node::kFalse) visit(raw(prime), raw(sub));
    }
  };
  for (std::uint32_t node = counts.size(); node-- > 2;) {
    for_each_element(node, [&](auto prime, auto sub) { needed[prime] = needed[sub] = true; });
  }
  for (std::uint32_t node = 2; node < counts.size(); ++node) {
    for_each_element(node, [&](auto prime, auto sub) {
      counts[node] = tape.add(counts[node], tape.multiply(counts[prime], counts[sub]));
    });
  }
  std::vector<Slot> result;
  result.reserve(compiled.queries.size());
  for (const Node query : compiled.queries) result.push_back(counts[raw(query)]);
  return result;
}

}  // namespace

std::optional<Recorded> record_diagram(const Problem& problem, Inputs inputs, Tape& tape,
                                       std::size_t most_gates, const Budget& budget) {
  const std::size_t steps = (most_gates - std::min(most_gates, tape.size())) / kGatesPerStep;
  const Indicators indicators(problem, inputs);
  std::vector<Slot> counts;
  const bool done = compile_queries(indicators.problem, Knowledge::kBdd, steps, budget,
                                    [&](const CompiledQueries& compiled) {
                                      counts = record_counts(compiled, indicators, tape, budget);
                                    });
  if (!done || tape.size() > most_gates) return std::nullopt;
  return Recorded{counts[0], Slot::kZero, {counts.begin() + 1, counts.end()}};
}

}  // namespace oddslog::circuit
