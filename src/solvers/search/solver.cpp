#include "solvers/search/solver.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "problem/lineage/structure.h"
#include "solvers/search/counter.h"
#include "solvers/search/ranks.h"
#include "solvers/solver/estimates.h"
#include "solvers/solver/sums.h"

namespace oddslog {
namespace search {
namespace {

constexpr double kSecondsPerStep = 60e-9;

// By input. Only the leader of a group has a remainder.
std::vector<Slot> weights_of(const Lineage& lineage, FunctionRef<Slot(std::uint32_t)> input) {
  std::vector<Slot> weights(2 * lineage.choice_count(), Slot::kZero);
  for (std::uint32_t index = 0; index < lineage.choice_count(); ++index) {
    const ChoiceId choice{index};
    weights[probability_input(choice)] = input(probability_input(choice));
    if (lineage.leader(choice) != choice) continue;
    weights[remainder_input(choice)] = input(remainder_input(choice));
  }
  return weights;
}

// Counts the evidence, and then each query with it. They share one cache, so a query costs only
// the components that it changes.
class Transcriber {
 public:
  Transcriber(const Problem& problem, Tape& tape, FunctionRef<Slot(std::uint32_t)> input,
              const Budget& budget)
      : counter(problem.lineage, branching_ranks(problem.lineage, budget),
                weights_of(problem.lineage, input), tape),
        problem_(problem),
        tape_(tape) {}

  // Whether all is counted.
  bool advance(FunctionRef<bool()> may_go_on) {
    while (counted_ <= problem_.queries.size()) {
      std::vector<Literal> literals = problem_.evidence;
      if (counted_ > 0) literals.push_back(problem_.queries[counted_ - 1]);
      const auto count = may_go_on() ? counter.count(literals, may_go_on) : std::nullopt;
      if (!count) return false;
      (counted_++ == 0 ? transcript.evidence : transcript.joints.emplace_back()) = count->value;
      if (count->gross == count->value) continue;
      const std::size_t roundings = problem_.lineage.literals.size();
      transcript.mass = tape_.add(transcript.mass, mass_of(tape_, count->gross, roundings));
    }
    return true;
  }
  [[nodiscard]] std::size_t counted() const { return counted_; }

  ModelCounter counter;
  Transcript transcript;

 private:
  const Problem& problem_;
  Tape& tape_;
  std::size_t counted_ = 0;
};

// A guess at the least that a search takes: one descent, which is long in a large cycle.
double least_seconds(const Lineage& lineage) {
  constexpr double kLevelsPerCyclicAtom = 40;
  const auto rules = static_cast<double>(lineage.rule_count());
  const auto cyclic = static_cast<double>(lineage.atom_count() - atom_components(lineage).count);
  return kSecondsPerStep * rules * (std::sqrt(rules) + kLevelsPerCyclicAtom * cyclic);
}

// Within a cycle the search must tell apart the ways in which the decided atoms lead to each other.
// A cycle with k more uncertain rules than atoms has cuts of about the root of k of them, unless it
// is long and thin. On random cycles with k from 6 to 20 the search took longer than this.
double seconds_in_cycles(const Lineage& lineage) {
  constexpr double kStepsPerRule = 10;
  constexpr double kGrowthPerRule = 8;
  const AtomComponents components(lineage);
  std::vector<double> excess(components.count, 0);
  double most = 0;
  for (std::uint32_t index = 0; index < lineage.atom_count(); ++index) {
    const AtomId head{index};
    double& own = --excess[components.of[index]];
    const auto recurs = [&](Literal literal) { return components.recursive(head, literal); };
    for (auto rule = lineage.rules_begin(head); rule < lineage.rules_end(head); ++rule) {
      const auto body = lineage.body(rule);
      if (std::ranges::any_of(body, recurs) && std::ranges::any_of(body, &Literal::is_choice))
        ++own;
    }
  }
  for (const double one : excess) most = std::max(most, one);
  return kSecondsPerStep * kStepsPerRule * most * std::pow(kGrowthPerRule, std::sqrt(most));
}

class SearchSolver : public Solver {
 public:
  SearchSolver(const Problem& problem, const SolverSettings& settings, const Context& context)
      : problem_(problem), budget_(context.budget), forecast_(least_seconds(problem.lineage)) {
    if (settings.method == Method::kExact || forecast_ > settings.effort) return;
    forecast_ += seconds_in_cycles(problem.lineage);
  }

  [[nodiscard]] double forecast() const override { return forecast_; }

  bool work(const Turn& turn, std::span<Estimate> estimates) override {
    const Stopwatch clock;
    if (!transcriber_) {
      const auto input = [&](std::uint32_t number) {
        const bool is_zero = input_weight<double>(problem_.lineage, number) == 0;
        return is_zero ? Slot::kZero : tape_.input(number);
      };
      transcriber_.emplace(problem_, tape_, input, budget_);
    }
    const ModelCounter& counter = transcriber_->counter;
    const double last_step = static_cast<double>(counter.steps()) + turn.seconds / kSecondsPerStep;
    const auto is_full = [&] {
      return counter.bytes() + tape_.size() * (sizeof(Gate) + sizeof(double)) > turn.bytes ||
             tape_.size() > INT32_MAX;
    };
    const std::size_t counted = transcriber_->counted();
    const bool is_done = transcriber_->advance([&, next_look = counter.steps()]() mutable {
      constexpr std::uint64_t kStepsBetweenLooks = 1 << 14;
      budget_.check();
      if (counter.steps() < next_look) return true;
      next_look = counter.steps() + kStepsBetweenLooks;
      return static_cast<double>(counter.steps()) <= last_step && !is_full() &&
             clock.seconds() < turn.deadline;
    });
    const bool is_exact = transcriber_->counted() > counted && evaluate(estimates);
    if (!is_done && !is_full() && !counter.is_too_deep()) return false;
    forecast_ = kForever;
    transcriber_.reset();
    tape_ = Tape();
    return is_done && is_exact;
  }

 private:
  // Whether all that is counted came out exact.
  bool evaluate(std::span<Estimate> estimates) const {
    const Transcript& transcript = transcriber_->transcript;
    const auto add_up = [&]<typename R>(R& ring, auto input) {
      Buffer<typename R::Value> values;
      values.extend(tape_.size());
      run_tape(tape_, ring, input, values.data(), [&] { budget_.check(); });
      Sums<typename R::Value> sums{values[raw(transcript.evidence)], values[raw(transcript.mass)]};
      for (const Slot joint : transcript.joints) sums.joints.push_back(values[raw(joint)]);
      return sums;
    };
    const auto found = divide_sums(problem_, tape_.size(), budget_, add_up);
    if (found) narrow(estimates.first(found->size()), *found);
    return found && std::ranges::all_of(*found, &Estimate::exact);
  }

  const Problem& problem_;
  const Budget& budget_;
  double forecast_;
  Tape tape_;
  std::optional<Transcriber> transcriber_;
};

std::optional<Transcript> transcribe(const Problem& problem, const Transcription& request,
                                     const Budget& budget) {
  // A search may take long over few gates, so the gates limit its steps too.
  constexpr double kStepsPerGate = 0.5;
  const auto room =
      static_cast<double>(request.most_gates) - static_cast<double>(request.tape.size());
  if (least_seconds(problem.lineage) > kSecondsPerStep * kStepsPerGate * room) return std::nullopt;
  Transcriber transcriber(problem, request.tape, request.input, budget);
  const bool is_done = transcriber.advance([&] {
    budget.check();
    return request.tape.size() <= request.most_gates &&
           static_cast<double>(transcriber.counter.steps()) <= kStepsPerGate * room;
  });
  if (!is_done) return std::nullopt;
  return std::move(transcriber.transcript);
}

}  // namespace
}  // namespace search

const SolverKind kSearchSolver{"search", make_solver<search::SearchSolver>, search::transcribe};

}  // namespace oddslog
