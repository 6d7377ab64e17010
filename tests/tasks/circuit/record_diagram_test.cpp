#include <gtest/gtest.h>

#include "solvers/arithmetic/inputs.h"
#include "support/enumerate.h"
#include "support/random_problem.h"
#include "tasks/circuit/record.h"

namespace oddslog::circuit {
namespace {

// Small problems get junction trees, so the diagrams are checked here, directly.
TEST(RecordDiagram, AgreesWithEnumeration) {
  const Budget budget;
  for (std::uint64_t seed = 0; seed < test::seed_count(500) && !HasFailure(); ++seed) {
    const Problem problem = test::random_problem(seed, {.worlds = 256});
    SCOPED_TRACE(test::describe(problem));
    Tape tape;
    const auto inputs = [&](std::uint32_t number) { return tape.input(number); };
    const Recorded recorded = record_diagram(problem, inputs, tape, 1 << 24, budget).value();

    std::vector<double> values(tape.size());
    Arithmetic<double> arithmetic;
    const auto weight = [&](std::uint32_t number) {
      return input_weight<double>(problem.lineage, number);
    };
    run_gates(tape, 0, values.size(), arithmetic, weight, values.data());
    const double evidence = values[raw(recorded.evidence)];
    const auto expected = test::enumerate(problem);
    ASSERT_EQ(evidence > 0, expected.has_value());
    for (std::size_t i = 0; expected && i < expected->size(); ++i) {
      ASSERT_NEAR(values[raw(recorded.joints[i])] / evidence, (*expected)[i],
                  1e-9 * (*expected)[i]);
    }
  }
}

}  // namespace
}  // namespace oddslog::circuit
