#include "solvers/junction/execution.h"
#include "tasks/circuit/record.h"

namespace oddslog::circuit {

std::optional<Recorded> record_junction(const junction::Planned& planned, Inputs inputs, Tape& tape,
                                        std::size_t most_gates, const Budget& budget) {
  const auto check = [&] {
    budget.check();
    if (tape.size() > most_gates) throw junction::TooCostly();
  };
  junction::Execution execution(planned.schedule, tape, nullptr, check);
  try {
    execution.forward(inputs);
    if (!planned.conditional) return Recorded{Slot::kOne, execution.mass(), {execution.total()}};
    execution.backward();
    return Recorded{execution.total(), execution.mass(), execution.joints()};
  } catch (const junction::TooCostly&) {
    return std::nullopt;
  }
}

}  // namespace oddslog::circuit
