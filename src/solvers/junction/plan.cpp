#include "solvers/junction/plan.h"

#include <algorithm>
#include <utility>

#include "problem/simplify/cone.h"
#include "solvers/junction/dense_core.h"
#include "solvers/junction/encode.h"
#include "solvers/junction/order.h"

namespace oddslog {
namespace junction {
namespace {

constexpr double kSearchShare = 0.15;  // Of the predicted time.
constexpr double kSecondsPerSearchStep = 3e-9;
constexpr double kMostStates = 1e15;
constexpr std::size_t kLargeProblem = 10'000;  // In literals.

// Of all tables that planning itself fills. An entry may take a slot, a position and a state.
std::size_t most_entries(const PlanLimits& limits) {
  constexpr double kBytesPerEntry = 32;
  const double by_memory = static_cast<double>(limits.bytes) / kBytesPerEntry;
  return static_cast<std::size_t>(std::min({limits.seconds / kSecondsPerState, by_memory, 0x1p28}));
}

std::optional<Planned> plan_graph(FactorGraph graph, const PlanLimits& limits,
                                  const Budget& budget) {
  const double passes = graph.queries.empty() ? 1 : 3;
  const double per_state = passes * kSecondsPerState;
  // Generous, since the schedule has the last word.
  const OrderLimits order_limits{
      std::min(2 * limits.seconds / per_state, kMostStates),
      std::min<double>(static_cast<double>(limits.bytes) / (2 * sizeof(double)), UINT32_MAX)};
  const std::optional<Order> order =
      find_order(graph, order_limits, kSearchShare * per_state / kSecondsPerSearchStep, budget);
  if (!order) return std::nullopt;
  Planned planned{make_schedule(std::move(graph), order->variables, most_entries(limits), budget)};
  planned.seconds = predict_seconds(planned.schedule);
  planned.bytes = (planned.schedule.cells + planned.schedule.tape.size()) * sizeof(double);
  if (planned.seconds > limits.seconds || planned.bytes > limits.bytes) return std::nullopt;
  return planned;
}

}  // namespace

std::optional<Planned> plan(Problem cone, bool symbolic, const PlanLimits& limits,
                            const Budget& budget) {
  if (limits.seconds <= 0) return std::nullopt;
  const bool conditional = cone.queries.size() != 1 || !cone.evidence.empty();
  if (!conditional) cone.evidence.swap(cone.queries);
  const Units units(cone);
  if (cone.lineage.literals.size() > kLargeProblem &&
      has_dense_core(cone, units, limits.seconds / kSecondsPerState, budget)) {
    return std::nullopt;
  }
  // Encoding again costs about this much.
  const double retry_seconds = 1e-4 + 2e-6 * static_cast<double>(cone.lineage.literals.size());
  std::optional<Planned> best;
  for (const bool stars : {false, true}) {
    try {
      Encoded encoded = encode(cone, units, {symbolic, stars, most_entries(limits)}, budget);
      // Stars must win clearly, since they may need wider arithmetic.
      const PlanLimits left{best ? best->seconds / 2 : limits.seconds, limits.bytes};
      if (auto planned = plan_graph(std::move(encoded.graph), left, budget)) {
        best = std::move(planned);
      }
      if (!encoded.has_long_chains || (best && best->seconds < retry_seconds)) break;
    } catch (const TooCostly&) {
      break;
    }
  }
  if (best) {
    best->conditional = conditional;
    best->choices.probabilities = std::move(cone.lineage.probabilities);
    best->choices.leaders = std::move(cone.lineage.leaders);
  }
  return best;
}

}  // namespace junction

std::optional<JunctionPlan> plan_junction(const Problem& problem, const PlanLimits& limits,
                                          const Budget& budget) {
  auto planned =
      junction::plan(ConeExtractor(problem.lineage).extract(problem.queries, problem.evidence),
                     false, limits, budget);
  if (!planned) return std::nullopt;
  return JunctionPlan{planned->schedule.width, planned->seconds, planned->bytes,
                      std::make_shared<const junction::Planned>(std::move(*planned))};
}

}  // namespace oddslog
