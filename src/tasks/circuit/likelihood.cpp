#include "tasks/circuit/likelihood.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>

#include "base/hash_map.h"
#include "solvers/arithmetic/precision.h"
#include "tasks/circuit/lanes.h"
#include "tasks/circuit/passes.h"

namespace oddslog {
namespace circuit {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();

template <typename Number>
Passes<Number> forward_row(const Compiled& compiled, std::span<const double> weights,
                           const Budget& budget) {
  Passes<Number> passes(compiled.tape, budget);
  passes.forward(
      [&](std::uint32_t input) { return input_value<Number>(compiled, weights, input); });
  return passes;
}

// False if the arithmetic is too narrow.
template <typename Number>
bool weigh_in(const Compiled& compiled, std::span<const double> weights, Likelihood::Result& result,
              const Budget& budget) {
  Passes<Number> passes = forward_row<Number>(compiled, weights, budget);
  result.log = 0;
  for (const Quotients& part : compiled.quotients) {
    const Reading reading =
        Reading::of<Number>(passes[part.evidence], {}, passes[part.mass], passes.underflowed());
    if (reading.evidence.fraction() == 0 || !reading.is_exact(reading.evidence)) return false;
    result.log += log2_of(reading.evidence) * std::numbers::ln2;
    for (auto at = part.begin; at < part.end; ++at) {
      result.answers[compiled.queries[at]] =
          quotient(Wide(passes[compiled.joints[at]]), reading.evidence);
    }
  }
  if (result.gradient.empty()) return true;
  for (const Quotients& part : compiled.quotients) {
    passes.adjoint(part.evidence) =
        passes.adjoint(part.evidence) + inverse_of(passes[part.evidence]);
  }
  std::ranges::fill(result.gradient, 0.0);
  passes.backward([&](std::uint32_t input, const Number& derivative) {
    credit_input(compiled, input, quotient(Wide(derivative), Wide(1.0)), result.gradient);
  });
  return true;
}

bool is_impossible(const Compiled& compiled, std::span<const double> weights,
                   const Budget& budget) {
  const Passes<Residue> passes = forward_row<Residue>(compiled, weights, budget);
  return std::ranges::any_of(
      compiled.quotients, [&](const Quotients& part) { return passes[part.evidence].is_zero(); });
}

// For when doubles cancel or underflow.
void weigh_carefully(const Compiled& compiled, std::span<const double> weights,
                     Likelihood::Result& result, const Budget& budget) {
  for (auto width = raw(Precision::kLongDouble); width <= raw(Precision::k4096); ++width) {
    const auto attempt = [&]<typename Number>(Number) {
      return weigh_in<Number>(compiled, weights, result, budget);
    };
    if (with_precision(Precision{width}, attempt)) return;
    if (Precision{width} == Precision::kLongDouble && is_impossible(compiled, weights, budget)) {
      result.log = kImpossible;
      return;
    }
  }
  throw Error(ErrorKind::kLimit, {"the probabilities are too small to be worked out exactly"});
}

// Does `Count` rows at once in doubles, and hands on those for which doubles are not enough.
template <std::size_t Count>
class LikelihoodBlock {
 public:
  LikelihoodBlock(const Compiled& compiled, const std::vector<double>& weights, bool with_gradient,
                  const Budget& budget)
      : compiled_(compiled), budget_(budget), passes_(compiled.tape, budget) {
    weights_.fill(weights);
    results_.fill({0, std::vector<double>(compiled.queries.size()),
                   std::vector<double>(with_gradient ? weights.size() : 0)});
  }

  void run(std::size_t rows, std::size_t variables, Likelihood::Fill fill, Likelihood::Take take) {
    for (std::size_t first = 0; first < rows; first += Count) {
      const std::size_t count = std::min(Count, rows - first);
      for (std::size_t i = 0; i < Count; ++i) {  // Spare lanes repeat the last row.
        std::fill_n(weights_[i].begin(), variables, 0.0);
        fill(first + std::min(i, count - 1), std::span(weights_[i]).first(variables));
      }
      forward();
      if (!results_[0].gradient.empty()) differentiate();
      for (std::size_t i = 0; i < count; ++i) {
        if (!read(i)) weigh_carefully(compiled_, weights_[i], results_[i], budget_);
        take(first + i, results_[i]);
      }
    }
  }

 private:
  using Number = Lanes<Count>;

  void forward() {
    passes_.forward([&](std::uint32_t input) {
      Number number;
      for (std::size_t i = 0; i < Count; ++i) {
        number.lane[i] = input_value<double>(compiled_, weights_[i], input);
      }
      return number;
    });
  }

  void differentiate() {
    for (const Quotients& part : compiled_.quotients) {
      passes_.adjoint(part.evidence) =
          passes_.adjoint(part.evidence) +
          Number::map(Number(1), passes_[part.evidence], std::divides());
    }
    for (Likelihood::Result& result : results_) std::ranges::fill(result.gradient, 0.0);
    passes_.backward([&](std::uint32_t input, const Number& derivative) {
      for (std::size_t i = 0; i < Count; ++i) {
        credit_input(compiled_, input, derivative.lane[i], results_[i].gradient);
      }
    });
  }

  // Whether doubles were enough.
  bool read(std::size_t lane) {
    Likelihood::Result& result = results_[lane];
    result.log = 0;
    for (const Quotients& part : compiled_.quotients) {
      const double noise = rounding_noise(passes_[part.mass].lane[lane], passes_.underflowed());
      const double evidence = passes_[part.evidence].lane[lane];
      if (evidence == 0 && noise == 0) {
        result.log = kImpossible;
        return true;
      }
      if (evidence < least_exact(std::max(noise, std::numeric_limits<double>::min()))) return false;
      result.log += std::log(evidence);
      for (auto at = part.begin; at < part.end; ++at) {
        result.answers[compiled_.queries[at]] = passes_[compiled_.joints[at]].lane[lane] / evidence;
      }
    }
    return true;
  }

  const Compiled& compiled_;
  const Budget& budget_;
  Passes<Number> passes_;
  std::array<std::vector<double>, Count> weights_;
  std::array<Likelihood::Result, Count> results_;
};

}  // namespace
}  // namespace circuit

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
  if (rows > 1 && circuit::lanes_fit(*compiled_, 1, budget)) {
    circuit::LikelihoodBlock<circuit::kLanes>(*compiled_, weights_, with_gradient, budget)
        .run(rows, variables_, fill, take);
  } else {
    circuit::LikelihoodBlock<1>(*compiled_, weights_, with_gradient, budget)
        .run(rows, variables_, fill, take);
  }
}

}  // namespace oddslog
