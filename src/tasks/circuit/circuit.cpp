#include "tasks/circuit/circuit.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <limits>
#include <vector>

#include "tasks/circuit/compiled.h"
#include "tasks/circuit/lanes.h"
#include "tasks/circuit/passes.h"
#include "tasks/circuit/row.h"

namespace oddslog {
namespace circuit {
namespace {

// The matrices of one call. Either `answers` or `gradients` is to be filled.
struct Batch {
  std::size_t rows;
  std::span<const double> weights;
  std::span<double> answers;
  std::span<const double> upstream;
  std::span<double> gradients;
};

// Does `Count` rows at once in doubles, and hands on those for which doubles are not enough.
template <std::size_t Count>
class BlockEvaluator {
 public:
  BlockEvaluator(const Compiled& compiled, const Batch& batch, const Budget& budget)
      : compiled_(compiled), batch_(batch), budget_(budget), passes_(compiled.tape, budget) {}

  void run(std::size_t begin, std::size_t end) {
    select_rows(begin, end);
    passes_.forward([&](std::uint32_t input) {
      return gather(
          [&](const WeightRow& row) { return input_value<double>(compiled_, row.weights, input); });
    });
    std::array<bool, Count> settled;
    settled.fill(true);
    for (const Quotients& quotients : compiled_.quotients) {
      for (std::size_t i = 0; i < rows_.size(); ++i)
        settled[i] = settled[i] && divide(quotients, i);
    }
    if (!batch_.gradients.empty()) differentiate();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (!settled[i]) evaluate_carefully(compiled_, rows_[i], budget_);
    }
  }

 private:
  using Number = Lanes<Count>;

  void select_rows(std::size_t begin, std::size_t end) {
    const std::size_t answers = compiled_.queries.size();
    const std::size_t parameters = compiled_.parameters;
    rows_.clear();
    for (std::size_t number = begin; number < end; ++number) {
      WeightRow row{number, batch_.weights.subspan(number * parameters, parameters)};
      if (batch_.answers.empty()) {
        own_answers_.resize(Count * answers);
        row.answers = std::span(own_answers_).subspan(rows_.size() * answers, answers);
      } else {
        row.answers = batch_.answers.subspan(number * answers, answers);
      }
      if (!batch_.gradients.empty()) {
        row.upstream = batch_.upstream.subspan(number * answers, answers);
        row.gradient = batch_.gradients.subspan(number * parameters, parameters);
      }
      check_weights(compiled_, row);
      rows_.push_back(row);
    }
  }

  // Spare lanes repeat the first row.
  template <typename Read>
  Number gather(Read read) const {
    Number number;
    for (std::size_t i = 0; i < Count; ++i) number.lane[i] = read(rows_[i < rows_.size() ? i : 0]);
    return number;
  }

  // Whether the answers of the row are exact, by the rule of Reading.
  bool divide(const Quotients& quotients, std::size_t row) {
    const double noise = rounding_noise(passes_[quotients.mass].lane[row], passes_.underflowed());
    const double evidence = passes_[quotients.evidence].lane[row];
    if (evidence < least_exact(std::max(noise, std::numeric_limits<double>::min()))) return false;
    for (auto at = quotients.begin; at < quotients.end; ++at) {
      const double joint = passes_[compiled_.joints[at]].lane[row];
      if (joint < least_exact(noise) && compiled_.joints[at] != Slot::kZero) return false;
      rows_[row].answers[compiled_.queries[at]] = std::min(joint / evidence, 1.0);
    }
    return true;
  }

  void differentiate() {
    for (const Quotients& quotients : compiled_.quotients) {
      const Number inverse = Number::map(Number(1), passes_[quotients.evidence], std::divides());
      seed_quotients(compiled_, quotients, inverse, passes_, [&](std::uint32_t query) {
        return std::pair(gather([&](const WeightRow& row) { return row.upstream[query]; }),
                         gather([&](const WeightRow& row) { return row.answers[query]; }));
      });
    }
    for (const WeightRow& row : rows_) std::ranges::fill(row.gradient, 0.0);
    passes_.backward([&](std::uint32_t input, const Number& derivative) {
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        credit_input(compiled_, input, derivative.lane[i], rows_[i].gradient);
      }
    });
  }

  const Compiled& compiled_;
  const Batch& batch_;
  const Budget& budget_;
  Passes<Number> passes_;
  std::vector<WeightRow> rows_;
  std::vector<double> own_answers_;
};

template <std::size_t Count>
void run_blocks(const Compiled& compiled, const Batch& batch, const Context& context) {
  std::deque<BlockEvaluator<Count>> evaluators;
  while (evaluators.size() < context.workers.size()) {
    evaluators.emplace_back(compiled, batch, context.budget);
  }
  context.workers.for_ranges(batch.rows, Count,
                             [&](std::size_t begin, std::size_t end, unsigned worker) {
                               evaluators[worker].run(begin, end);
                             });
}

void run_batch(const Compiled& compiled, const Batch& batch, const Context& context) {
  assert(batch.weights.size() == batch.rows * compiled.parameters && "a row for each vector");
  if (batch.rows >= kLanes && lanes_fit(compiled, context.workers.size(), context.budget)) {
    run_blocks<kLanes>(compiled, batch, context);
  } else {
    run_blocks<1>(compiled, batch, context);
  }
}

}  // namespace
}  // namespace circuit

ArithmeticCircuit::ArithmeticCircuit(const Problem& problem,
                                     std::span<const std::uint32_t> parameter_of,
                                     std::size_t parameters, double effort, const Context& context)
    : compiled_(std::make_shared<const circuit::Compiled>(
          circuit::compile(problem, parameter_of, parameters, effort, context))) {}

void ArithmeticCircuit::evaluate(std::size_t rows, std::span<const double> weights,
                                 std::span<double> answers, const Context& context) const {
  circuit::run_batch(*compiled_, {rows, weights, answers}, context);
}

void ArithmeticCircuit::gradient(std::size_t rows, std::span<const double> weights,
                                 std::span<const double> upstream, std::span<double> gradients,
                                 const Context& context) const {
  circuit::run_batch(*compiled_, {rows, weights, {}, upstream, gradients}, context);
}

}  // namespace oddslog
