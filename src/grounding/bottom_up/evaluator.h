#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "base/context.h"
#include "grounding/bottom_up/consumer.h"
#include "grounding/bottom_up/extension.h"

namespace oddslog {

struct RoundSchedule {
  bool naive = false;  // Every round fires every instance of the component's rules.
  // Rounds for each recursive component, after the one for its non-recursive rules.
  std::optional<std::uint32_t> depth;
};

// Derives the atoms of `model.program` bottom-up, component by component, and hands the instances
// of traced rules to the consumer. A complement gains atoms only when all that its negated atoms
// depend on is at the fixpoint. So whatever the depth or an exception cuts off, the instances given
// understate every atom, negations included; Extension::complete says where they are the whole.
class Evaluator {
 public:
  Evaluator(Materialisation& model, TermStore& terms, Consumer& consumer);
  ~Evaluator();

  // Evaluates the components that are left. If it throws, the present component keeps the atoms
  // of its last finished round, and another call, maybe with another budget, takes the next one.
  void run(const RoundSchedule& schedule, const Context& context);

  [[nodiscard]] std::uint64_t rounds() const;
  [[nodiscard]] std::uint64_t instances() const;  // Those given to the consumer.

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace oddslog
