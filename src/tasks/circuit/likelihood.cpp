#include "tasks/circuit/likelihood.h"

#include <algorithm>
#include <limits>

#include "base/hash_map.h"
#include "tasks/circuit/rows.h"

namespace oddslog {

std::optional<Likelihood> Likelihood::compile(const Problem& problem,
                                              std::span<const std::uint32_t> variable_of,
                                              std::size_t variables, double effort,
                                              const Context& context) {
  Likelihood result;
  result.variables_ = variables;
  result.weights_.resize(variables);
  std::vector<std::uint32_t> parameter_of(variable_of.begin(), variable_of.end());
  HashMap<double, std::uint32_t> by_value;  // Equal weights let the solvers share gates.
  for (std::size_t choice = 0; choice < parameter_of.size(); ++choice) {
    if (parameter_of[choice] != kFixed) continue;
    const double probability = problem.lineage.probabilities[choice];
    const auto [entry, is_new] = by_value.try_emplace(probability, result.weights_.size());
    if (is_new) result.weights_.push_back(probability);
    parameter_of[choice] = entry->second;
  }
  try {
    result.compiled_ = std::make_shared<const circuit::Compiled>(
        circuit::compile(problem, parameter_of, result.weights_.size(), effort, context));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kLimit || context.budget.stopped()) throw;
    return std::nullopt;
  }
  return result;
}

void Likelihood::evaluate(std::size_t rows, Fill fill, Take take, bool with_gradient,
                          const Budget& budget) const {
  const std::size_t block =
      std::min(rows, circuit::RowEvaluator::block_size(*compiled_, rows, 1, budget));
  std::vector<std::vector<double>> weights(block, weights_);
  std::vector<Result> results(block);
  std::vector<circuit::WeightRow> lanes;
  for (Result& result : results) {
    result.answers.resize(compiled_->queries.size());
    result.gradient.resize(with_gradient ? weights_.size() : 0);
    lanes.push_back({weights[lanes.size()], result.answers, {}, result.gradient});
  }
  circuit::RowEvaluator evaluator(*compiled_, circuit::Aim::kLikelihood, budget);
  for (std::size_t first = 0; first < rows; first += block) {
    lanes.resize(std::min(block, rows - first));
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      const std::span variables = std::span(weights[i]).first(variables_);
      std::ranges::fill(variables, 0.0);
      fill(first + i, variables);
    }
    evaluator.run(lanes);
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      if (!lanes[i].is_exact) {
        throw Error(ErrorKind::kLimit,
                    {"the probabilities are too small to be worked out exactly"});
      }
      results[i].log =
          lanes[i].is_possible ? lanes[i].log_evidence : -std::numeric_limits<double>::infinity();
      take(first + i, results[i]);
    }
  }
}

}  // namespace oddslog
