#include "tasks/circuit/circuit.h"

#include <fmt/core.h>

#include <cassert>
#include <cmath>
#include <deque>
#include <string>
#include <vector>

#include "tasks/circuit/compiled.h"
#include "tasks/circuit/rows.h"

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

void check_weights(const Compiled& compiled, const WeightRow& row, std::size_t number) {
  constexpr double kGroupExcess = 1e-6;  // A softmax in single precision overshoots 1 by less.
  const auto fail = [&](const std::string& what) {
    throw Error(ErrorKind::kInput, {fmt::format("in row {}, {}", number, what)});
  };
  for (std::size_t column = 0; column < row.weights.size(); ++column) {
    const double weight = row.weights[column];
    if (weight >= 0 && weight <= 1) continue;
    fail(fmt::format("the weight in column {} is {}, which is not a probability", column, weight));
  }
  for (const Group& group : compiled.groups) {
    double sum = 0;
    for (const std::uint32_t parameter : group) sum += row.weights[parameter];
    if (sum <= 1 + kGroupExcess) continue;
    fail(fmt::format("the weights of the disjunction with column {} add up to {}, more than 1",
                     group[0], sum));
  }
  for (std::size_t column = 0; column < row.upstream.size(); ++column) {
    if (std::isfinite(row.upstream[column])) continue;
    fail(fmt::format("the upstream gradient in column {} is {}", column, row.upstream[column]));
  }
}

void check_results(const WeightRow& row, std::size_t number) {
  const auto fail = [&](ErrorKind kind, const char* what) {
    throw Error(kind, {fmt::format("with the weights of row {}, {}", number, what)});
  };
  if (!row.is_possible) fail(ErrorKind::kEvidence, "the evidence has probability 0");
  if (!row.is_exact) {
    fail(ErrorKind::kLimit, "the probabilities are too small to be worked out exactly");
  }
}

// One thread's share of a batch.
class BatchWorker {
 public:
  BatchWorker(const Compiled& compiled, const Batch& batch, const Budget& budget)
      : compiled_(compiled), batch_(batch), evaluator_(compiled, Aim::kAnswers, budget) {}

  void run(std::size_t begin, std::size_t end) {
    const std::size_t answers = compiled_.queries.size();
    const std::size_t parameters = compiled_.parameters;
    if (batch_.answers.empty()) own_answers_.resize((end - begin) * answers);
    rows_.clear();
    for (std::size_t number = begin; number < end; ++number) {
      WeightRow& row = rows_.emplace_back();
      row.weights = batch_.weights.subspan(number * parameters, parameters);
      row.answers = batch_.answers.empty()
                        ? std::span(own_answers_).subspan((number - begin) * answers, answers)
                        : batch_.answers.subspan(number * answers, answers);
      if (!batch_.gradients.empty()) {
        row.upstream = batch_.upstream.subspan(number * answers, answers);
        row.gradient = batch_.gradients.subspan(number * parameters, parameters);
      }
      check_weights(compiled_, row, number);
    }
    evaluator_.run(rows_);
    for (std::size_t i = 0; i < rows_.size(); ++i) check_results(rows_[i], begin + i);
  }

 private:
  const Compiled& compiled_;
  const Batch& batch_;
  RowEvaluator evaluator_;
  std::vector<WeightRow> rows_;
  std::vector<double> own_answers_;
};

void run_batch(const Compiled& compiled, const Batch& batch, const Context& context) {
  assert(batch.weights.size() == batch.rows * compiled.parameters && "a row for each vector");
  std::deque<BatchWorker> workers;
  while (workers.size() < context.workers.size()) {
    workers.emplace_back(compiled, batch, context.budget);
  }
  context.workers.for_ranges(
      batch.rows, RowEvaluator::block_size(compiled, batch.rows, workers.size(), context.budget),
      [&](std::size_t begin, std::size_t end, unsigned worker) {
        workers[worker].run(begin, end);
      });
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
