#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"
#include "solvers/arithmetic/tape.h"

namespace oddslog::circuit {

// Answers that are divided by the probability of the same evidence.
struct Quotients {
  Slot evidence = Slot::kOne;
  Slot mass = Slot::kZero;  // Bounds the rounding, as in junction::Execution.
  std::uint32_t begin = 0;  // In Compiled::joints.
  std::uint32_t end = 0;
};

// The parameters of the alternatives of a group.
using Group = std::vector<std::uint32_t>;

// The inputs of the tape are the parameters, and then the remainders.
struct Compiled {
  std::size_t parameters = 0;
  std::vector<Group> groups;      // To check.
  std::vector<Group> remainders;  // Each is 1 less the sum of these.
  Tape tape;
  std::vector<Quotients> quotients;
  std::vector<Slot> joints;            // Of a query and its evidence.
  std::vector<std::uint32_t> queries;  // Which one, for each of `joints`.
};

// What the solvers are allowed in their first round, and in their last.
double first_gates(const Problem& problem);
std::size_t affordable_gates(const Problem& problem, double effort, std::size_t threads,
                             const Budget& budget);

// Keeps the gates that the quotients and the joints need.
void drop_unused_gates(Compiled& compiled, const Budget& budget);

// Throws an Error of kind kLimit if the tape would be too long.
Compiled compile(const Problem& problem, std::span<const std::uint32_t> parameter_of,
                 std::size_t parameters, double effort, const Context& context);

}  // namespace oddslog::circuit
