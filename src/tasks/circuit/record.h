#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "base/function_ref.h"
#include "problem/lineage/problem.h"
#include "solvers/arithmetic/tape.h"
#include "solvers/junction/plan.h"

// The two ways to turn a problem into gates. Each gives nothing if the tape would pass
// `most_gates`, and may then leave unused gates on it.
namespace oddslog::circuit {

struct Recorded {
  Slot evidence = Slot::kOne;
  Slot mass = Slot::kZero;
  std::vector<Slot> joints;  // By query.
};

// Takes a probability_input or a remainder_input.
using Inputs = FunctionRef<Slot(std::uint32_t)>;

std::optional<Recorded> record_junction(const junction::Planned& planned, Inputs inputs, Tape& tape,
                                        std::size_t most_gates, const Budget& budget);

std::optional<Recorded> record_diagram(const Problem& problem, Inputs inputs, Tape& tape,
                                       std::size_t most_gates, const Budget& budget);

}  // namespace oddslog::circuit
