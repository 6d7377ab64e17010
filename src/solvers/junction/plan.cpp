#include "solvers/junction/plan.h"

#include <algorithm>
#include <utility>

#include "problem/simplify/cone.h"
#include "solvers/junction/dense_core.h"
#include "solvers/junction/encode.h"
#include "solvers/junction/order.h"
#include "solvers/junction/rule_reader.h"

namespace oddslog {
namespace junction {
namespace {

constexpr double kSearchShare = 0.15;  // Of the predicted time.
constexpr double kSecondsPerSearchStep = 6e-9;
constexpr double kMostStates = 1e15;
constexpr std::size_t kLargeProblem = 10'000;  // In literals.

// Of all tables that planning itself fills. An entry may take a slot, a position and a state.
std::size_t most_entries(const PlanLimits& limits) {
  constexpr double kBytesPerEntry = 32;
  const double by_memory = static_cast<double>(limits.bytes) / kBytesPerEntry;
  return static_cast<std::size_t>(std::min({limits.seconds / kSecondsPerState, by_memory, 0x1p28}));
}

std::optional<Planned> plan_graph(FactorGraph graph, const PlanLimits& limits,
                                  const Stopwatch& clock, const Budget& budget) {
  const double passes = graph.queries.empty() ? 1 : 3;
  const double per_state = passes * kSecondsPerState;
  // Generous, since the schedule has the last word.
  const OrderLimits order_limits{
      std::min(2 * limits.seconds / per_state, kMostStates),
      std::min<double>(static_cast<double>(limits.bytes) / (2 * sizeof(double)), UINT32_MAX)};
  const double effort = kSearchShare * per_state / kSecondsPerSearchStep;
  const auto is_late = [&] { return clock.seconds() > limits.deadline; };
  const std::optional<Order> order = find_order(graph, order_limits, effort, is_late, budget);
  if (!order) return std::nullopt;
  Planned planned{make_schedule(std::move(graph), order->variables, most_entries(limits), budget)};
  planned.seconds = predict_seconds(planned.schedule);
  planned.bytes = (planned.schedule.cells + planned.schedule.tape.size()) * sizeof(double);
  if (planned.seconds > limits.seconds || planned.bytes > limits.bytes) return std::nullopt;
  return planned;
}

// A tree for all queries is no cheaper than one for any of them, whose cone may be far quicker to
// refuse. Tries three.
bool has_unaffordable_query(const Problem& problem, bool symbolic, const PlanLimits& limits,
                            const Budget& budget) {
  constexpr std::size_t kFarSmaller = 16;
  if (problem.queries.size() < kFarSmaller) return false;
  ConeExtractor extractor(problem.lineage);
  for (const std::size_t quarters : {2, 1, 3}) {
    const Literal& query = problem.queries[problem.queries.size() * quarters / 4];
    Problem cone = extractor.extract({&query, 1}, problem.evidence);
    if (kFarSmaller * cone.lineage.literals.size() > problem.lineage.literals.size()) return false;
    if (!plan(std::move(cone), symbolic, limits, budget)) return true;
  }
  return false;
}

}  // namespace

std::optional<Planned> plan(Problem cone, bool symbolic, const PlanLimits& limits,
                            const Budget& budget) {
  const Stopwatch clock;
  const bool is_large = cone.lineage.literals.size() > kLargeProblem;
  if (limits.seconds <= 0 || (is_large && has_unaffordable_query(cone, symbolic, limits, budget))) {
    return std::nullopt;
  }
  const bool conditional = cone.queries.size() != 1 || !cone.evidence.empty();
  if (!conditional) cone.evidence.swap(cone.queries);
  const Condensation condensation(cone, most_alternatives(cone.lineage));
  if (is_large && has_dense_core(cone, condensation, limits.seconds / kSecondsPerState, budget)) {
    return std::nullopt;
  }
  // Encoding again costs about this much.
  const double retry_seconds = 1e-4 + 2e-6 * static_cast<double>(cone.lineage.literals.size());
  std::optional<Planned> best;
  for (const bool stars : {false, true}) {
    try {
      Encoded encoded = encode(cone, condensation, {symbolic, stars, most_entries(limits)}, budget);
      // Stars must win clearly, since they may need wider arithmetic.
      const PlanLimits left{best ? best->seconds / 2 : limits.seconds, limits.bytes,
                            limits.deadline};
      if (auto planned = plan_graph(std::move(encoded.graph), left, clock, budget)) {
        best = std::move(planned);
      }
      if (!encoded.has_long_chains || clock.seconds() > limits.deadline ||
          (best && best->seconds < retry_seconds))
        break;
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
