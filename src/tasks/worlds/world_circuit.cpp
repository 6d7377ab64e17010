#include "tasks/worlds/world_circuit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "solvers/arithmetic/inputs.h"
#include "solvers/portfolio/roster.h"
#include "tasks/circuit/compiled.h"

namespace oddslog {
namespace {

// The max-product semiring, in logarithms.
struct Viterbi {
  struct Value {
    double log = -std::numeric_limits<double>::infinity();
  };

  static Value one() { return {0}; }
  static Value add(Value a, Value b) { return {std::max(a.log, b.log)}; }
  static Value multiply(Value a, Value b) { return {a.log + b.log}; }
};

template <Semiring S, typename Input>
Buffer<typename S::Value> gate_values(const Tape& tape, Input input, const Budget& budget) {
  S semiring;
  Buffer<typename S::Value> values;
  values.extend(tape.size());
  run_tape(tape, semiring, input, values.data(), [&] { budget.check(); });
  return values;
}

// Just the gates of the evidence. Nothing if they are too many, or subtract.
std::optional<circuit::Compiled> plain_sum(const SolverKind& solver, const Problem& problem,
                                           std::size_t most_gates, const Budget& budget) {
  if (solver.transcribe == nullptr) return std::nullopt;
  circuit::Compiled sum;
  const auto input = [&](std::uint32_t number) {
    return input_weight<double>(problem.lineage, number) > 0 ? sum.tape.input(number) : Slot::kZero;
  };
  const auto transcript = solver.transcribe(problem, {sum.tape, input, most_gates}, budget);
  if (!transcript) return std::nullopt;
  sum.quotients.push_back({transcript->evidence});
  circuit::drop_unused_gates(sum, budget);
  const auto subtracts = [](const Gate& gate) { return gate.operation == Operation::kSubtract; };
  if (std::ranges::any_of(sum.tape.gates(), subtracts)) return std::nullopt;
  return sum;
}

}  // namespace

// The problem is not simplified: that keeps the probabilities of atoms, but not of worlds.
std::optional<WorldCircuit> WorldCircuit::compile(const Problem& problem, double effort,
                                                  const Budget& budget) {
  const auto most = static_cast<double>(circuit::affordable_gates(problem, effort, 1, budget));
  for (double gates = circuit::first_gates(problem);; gates *= 2 * tuning::kGrowth) {
    for (const Entrant& entrant : full_roster().exact) {
      const auto limit = static_cast<std::size_t>(gates >= most ? most : entrant.pace * gates);
      if (auto sum = plain_sum(*entrant.kind, problem, limit, budget)) {
        return WorldCircuit(problem.lineage, std::move(sum->tape), sum->quotients[0].evidence);
      }
    }
    if (gates >= most) return std::nullopt;
  }
}

WorldCircuit::WorldCircuit(const Lineage& lineage, Tape tape, Slot root)
    : outcomes_(lineage), tape_(std::move(tape)), root_(root) {}

std::pair<std::uint32_t, std::uint32_t> WorldCircuit::outcome_of(std::uint32_t input) const {
  const ChoiceId choice{input / 2};
  const std::uint32_t group = outcomes_.group_of(choice);
  return {group, input == probability_input(choice) ? raw(choice) - outcomes_.leader(group)
                                                    : outcomes_.chances(group).size() - 1};
}

template <typename TakesLeft>
void WorldCircuit::walk(World& world, TakesLeft takes_left) const {
  for (std::vector<Slot> pending{root_}; !pending.empty();) {
    const Gate gate = tape_.gates()[raw(pending.back())];
    pending.pop_back();
    if (gate.operation == Operation::kAdd) {
      pending.push_back(takes_left(raw(gate.left), raw(gate.right)) ? gate.left : gate.right);
    } else if (gate.operation == Operation::kMultiply) {
      pending.insert(pending.end(), {gate.left, gate.right});
    } else if (gate.operation == Operation::kInput) {
      const auto [group, outcome] = outcome_of(raw(gate.left));
      outcomes_.set(world, group, outcome);
    }
  }
}

// A sum leaves out a free group because its weights add up to 1. Relative to the likeliest outcome
// their maximum is 1 too, so the same tape serves.
World WorldCircuit::likeliest(const Budget& budget) const {
  std::vector<double> greatest;
  for (std::uint32_t group = 0; group < outcomes_.groups(); ++group) {
    greatest.push_back(std::ranges::max(outcomes_.chances(group)));
  }
  const auto weight = [&](std::uint32_t input) {
    const auto [group, outcome] = outcome_of(input);
    return Viterbi::Value{std::log(outcomes_.chances(group)[outcome] / greatest[group])};
  };
  const Buffer<Viterbi::Value> best = gate_values<Viterbi>(tape_, weight, budget);
  if (std::isinf(best[raw(root_)].log)) throw ImpossibleEvidence();
  World world = outcomes_.likeliest_world();
  walk(world, [&](auto left, auto right) { return best[left].log >= best[right].log; });
  return world;
}

World WorldCircuit::draw(std::mt19937_64& random, const Budget& budget) {
  const auto weight = [&](std::uint32_t input) {
    const auto [group, outcome] = outcome_of(input);
    return Wide(outcomes_.chances(group)[outcome]);
  };
  if (sums_.empty()) sums_ = gate_values<Arithmetic<Wide>>(tape_, weight, budget);
  if (sums_[raw(root_)].fraction() == 0) throw ImpossibleEvidence();
  World world = outcomes_.draw(random);
  walk(world, [&](auto left, auto right) {
    const double share = share_of(sums_[left], sums_[left] + sums_[right]);
    return draw_weighted(std::array{share, 1 - share}, random) == 0;
  });
  return world;
}

}  // namespace oddslog
