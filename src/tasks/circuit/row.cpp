#include "tasks/circuit/row.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "solvers/arithmetic/precision.h"
#include "tasks/circuit/passes.h"

namespace oddslog::circuit {
namespace {

// A softmax in single precision overshoots 1 by less than this.
constexpr double kGroupExcess = 1e-6;

class CarefulRow {
 public:
  CarefulRow(const Compiled& compiled, const WeightRow& row, const Budget& budget)
      : compiled_(compiled), row_(row), budget_(budget) {}

  void find_answers() {
    for (std::size_t i = 0; i < compiled_.quotients.size(); ++i) {
      const Quotients& quotients = compiled_.quotients[i];
      const auto divided = divide_precisely(
          [&](Precision precision) { return std::optional(readings(precision)[i]); },
          [&] { return std::optional(zeros()[i]); }, quotients.evidence != Slot::kOne);
      if (divided && !divided->possible)
        fail(ErrorKind::kEvidence, "the evidence has probability 0");
      if (!divided || !std::ranges::all_of(divided->estimates, &Estimate::exact)) {
        fail(ErrorKind::kLimit, "the probabilities are too small to be worked out exactly");
      }
      for (auto at = quotients.begin; at < quotients.end; ++at) {
        row_.answers[compiled_.queries[at]] = divided->estimates[at - quotients.begin].probability;
      }
    }
  }

  void find_gradient() {
    std::ranges::fill(row_.gradient, 0.0);
    with_precision(widest_, [&]<typename Number>(Number) { differentiate<Number>(); });
  }

 private:
  [[noreturn]] void fail(ErrorKind kind, const char* what) const {
    throw Error(kind, {fmt::format("with the weights of row {}, {}", row_.number, what)});
  }

  template <typename Number>
  Passes<Number> forward() {
    const std::size_t bytes = 2 * compiled_.tape.size() * sizeof(Number);
    if (bytes >= std::size_t{1} << 24) budget_.reserve(bytes);
    Passes<Number> passes(compiled_.tape, budget_);
    passes.forward(
        [&](std::uint32_t input) { return input_value<Number>(compiled_, row_.weights, input); });
    return passes;
  }

  template <typename Number>
  std::vector<Number> joints(const Passes<Number>& passes, const Quotients& quotients) const {
    std::vector<Number> values;
    for (auto at = quotients.begin; at < quotients.end; ++at) {
      values.push_back(passes[compiled_.joints[at]]);
    }
    return values;
  }

  const std::vector<Reading>& readings(Precision precision) {
    std::vector<Reading>& known = readings_[raw(precision)];
    if (!known.empty()) return known;
    widest_ = std::max(widest_, precision);
    with_precision(precision, [&]<typename Number>(Number) {
      const Passes<Number> passes = forward<Number>();
      for (const Quotients& quotients : compiled_.quotients) {
        known.push_back(Reading::of<Number>(passes[quotients.evidence], joints(passes, quotients),
                                            passes[quotients.mass], passes.underflowed()));
      }
    });
    return known;
  }

  const std::vector<Zeros>& zeros() {
    if (!zeros_.empty()) return zeros_;
    const auto passes = forward<Residue>();
    for (const Quotients& quotients : compiled_.quotients) {
      zeros_.push_back(Zeros::of(passes[quotients.evidence], joints(passes, quotients)));
    }
    return zeros_;
  }

  template <typename Number>
  void differentiate() {
    Passes<Number> passes = forward<Number>();
    for (const Quotients& quotients : compiled_.quotients) {
      const Number inverse = inverse_of(passes[quotients.evidence]);
      seed_quotients(compiled_, quotients, inverse, passes, [&](std::uint32_t query) {
        return std::pair(Number(row_.upstream[query]), Number(row_.answers[query]));
      });
    }
    passes.backward([&](std::uint32_t input, const Number& derivative) {
      credit_input(compiled_, input, quotient(Wide(derivative), Wide(1.0)), row_.gradient);
    });
  }

  const Compiled& compiled_;
  const WeightRow& row_;
  const Budget& budget_;
  // By precision, then by quotients; empty until needed.
  std::array<std::vector<Reading>, raw(Precision::k4096) + 1> readings_;
  std::vector<Zeros> zeros_;
  Precision widest_ = Precision::kDouble;
};

}  // namespace

void check_weights(const Compiled& compiled, const WeightRow& row) {
  const auto fail = [&](const std::string& what) {
    throw Error(ErrorKind::kInput, {fmt::format("in row {}, {}", row.number, what)});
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

void evaluate_carefully(const Compiled& compiled, const WeightRow& row, const Budget& budget) {
  CarefulRow careful(compiled, row, budget);
  careful.find_answers();
  if (!row.gradient.empty()) careful.find_gradient();
}

}  // namespace oddslog::circuit
