#include "tasks/circuit/rows.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "solvers/arithmetic/inputs.h"
#include "solvers/arithmetic/precision.h"

namespace oddslog::circuit {
namespace {

constexpr std::size_t kNegligibleBytes = std::size_t{1} << 24;

// The value of an input of the tape. `scratch` is for a group's weights.
template <typename Number>
Number input_value(const Compiled& compiled, std::span<const double> weights, std::uint32_t input,
                   std::vector<double>& scratch) {
  if (input < compiled.parameters) return Number(weights[input]);
  scratch.clear();
  for (const std::uint32_t parameter : compiled.remainders[input - compiled.parameters]) {
    scratch.push_back(weights[parameter]);
  }
  return remainder_as<Number>(scratch);
}

// Adds the derivative by an input of the tape to those by the parameters.
void credit_input(const Compiled& compiled, std::uint32_t input, double derivative,
                  std::span<double> gradient) {
  if (input < compiled.parameters) {
    gradient[input] += derivative;
    return;
  }
  for (const std::uint32_t parameter : compiled.remainders[input - compiled.parameters]) {
    gradient[parameter] -= derivative;
  }
}

// Sets the adjoints of the outputs. An answer is its joint over the evidence, and
// `upstream_and_answer(query)` gives a pair.
template <typename Number, typename Lookup>
void seed_outputs(const Compiled& compiled, Aim aim, Passes<Number>& passes,
                  Lookup upstream_and_answer) {
  for (const Quotients& part : compiled.quotients) {
    const Number inverse = inverse_of(passes[part.evidence]);
    Number& of_evidence = passes.adjoint(part.evidence);
    if (aim == Aim::kLikelihood) {
      of_evidence = of_evidence + inverse;
      continue;
    }
    for (auto at = part.begin; at < part.end; ++at) {
      const auto [upstream, answer] = upstream_and_answer(compiled.queries[at]);
      Number& of_joint = passes.adjoint(compiled.joints[at]);
      of_joint = of_joint + upstream * inverse;
      of_evidence = of_evidence - upstream * inverse * answer;
    }
  }
}

// One row on the solvers' ladder of precisions. Each pass serves all the parts of the circuit.
class CarefulRow {
 public:
  CarefulRow(const Compiled& compiled, Aim aim, WeightRow& row, const Budget& budget)
      : compiled_(compiled), aim_(aim), row_(row), budget_(budget) {}

  void run() {
    for (std::size_t i = 0; i < compiled_.quotients.size(); ++i) {
      const Quotients& part = compiled_.quotients[i];
      const auto divided = divide_precisely(
          [&](Precision precision) { return std::optional(readings(precision)[i]); },
          [&] { return std::optional(zeros()[i]); },
          aim_ == Aim::kLikelihood || part.evidence != Slot::kOne);
      row_.is_possible = !divided || divided->possible;
      row_.is_exact = divided && std::ranges::all_of(divided->estimates, &Estimate::exact);
      if (!row_.is_possible || !row_.is_exact) return;
      for (auto at = part.begin; aim_ == Aim::kAnswers && at < part.end; ++at) {
        row_.answers[compiled_.queries[at]] = divided->estimates[at - part.begin].probability;
      }
    }
    finish_();
  }

 private:
  template <typename Number>
  Passes<Number> forward() const {
    const std::size_t bytes = 2 * compiled_.tape.size() * sizeof(Number);
    if (bytes >= kNegligibleBytes) budget_.reserve(bytes);
    Passes<Number> passes(compiled_.tape, budget_);
    std::vector<double> scratch;
    passes.forward([&](std::uint32_t input) {
      return input_value<Number>(compiled_, row_.weights, input, scratch);
    });
    return passes;
  }

  // Those that must be exact.
  template <typename Number>
  std::vector<Number> joints(const Passes<Number>& passes, const Quotients& part) const {
    if (aim_ == Aim::kLikelihood) return {passes[part.evidence]};
    std::vector<Number> values;
    for (auto at = part.begin; at < part.end; ++at) values.push_back(passes[compiled_.joints[at]]);
    return values;
  }

  // An answer that doubles can give alone is not to depend on the other rows of its block, which
  // may be the ones that underflowed. A likelihood spares itself that pass.
  const std::vector<Reading>& readings(Precision precision) {
    if (aim_ == Aim::kLikelihood) precision = std::max(precision, Precision::kLongDouble);
    std::vector<Reading>& known = readings_[raw(precision)];
    if (!known.empty()) return known;
    finish_ = nullptr;
    with_precision(precision, [&]<typename Number>(Number) {
      const auto kept = std::make_shared<Passes<Number>>(forward<Number>());
      const Passes<Number>& passes = *kept;
      for (const Quotients& part : compiled_.quotients) {
        known.push_back(Reading::of<Number>(passes[part.evidence], joints(passes, part),
                                            passes[part.mass], passes.underflowed()));
      }
      finish_ = [this, kept] { finish(*kept); };
    });
    return known;
  }

  const std::vector<Zeros>& zeros() {
    if (!zeros_.empty()) return zeros_;
    const auto passes = forward<Residue>();
    for (const Quotients& part : compiled_.quotients) {
      zeros_.push_back(Zeros::of(passes[part.evidence], joints(passes, part)));
    }
    return zeros_;
  }

  template <typename Number>
  void finish(Passes<Number>& passes) const {
    if (aim_ == Aim::kLikelihood) read_likelihood(passes);
    if (row_.gradient.empty()) return;
    seed_outputs(compiled_, aim_, passes, [&](std::uint32_t query) {
      return std::pair(Number(row_.upstream[query]), Number(row_.answers[query]));
    });
    std::ranges::fill(row_.gradient, 0.0);
    passes.backward([&](std::uint32_t input, const Number& derivative) {
      credit_input(compiled_, input, quotient(Wide(derivative), Wide(1.0)), row_.gradient);
    });
  }

  template <typename Number>
  void read_likelihood(const Passes<Number>& passes) const {
    row_.log_evidence = 0;
    for (const Quotients& part : compiled_.quotients) {
      const Wide evidence(passes[part.evidence]);
      row_.log_evidence += log2_of(evidence) * std::numbers::ln2;
      for (auto at = part.begin; at < part.end; ++at) {
        row_.answers[compiled_.queries[at]] =
            share_of(Wide(passes[compiled_.joints[at]]), evidence);
      }
    }
  }

  const Compiled& compiled_;
  Aim aim_;
  WeightRow& row_;
  const Budget& budget_;
  // By precision, then by part; empty until needed.
  std::array<std::vector<Reading>, raw(Precision::k4096) + 1> readings_;
  std::vector<Zeros> zeros_;
  std::function<void()> finish_;  // On the widest pass so far.
};

// Whether doubles were enough for the lane: the rule of Reading, without its logarithms.
template <std::size_t Count>
bool read_lane(const Compiled& compiled, Aim aim, const Passes<Lanes<Count>>& passes,
               std::size_t lane, WeightRow& row) {
  using Limits = std::numeric_limits<double>;
  constexpr auto kMargin = static_cast<double>(std::uint64_t{1} << static_cast<int>(kExactBits));
  row.log_evidence = 0;
  row.is_exact = true;
  for (const Quotients& part : compiled.quotients) {
    const double noise = std::max(passes[part.mass].lane[lane] * (Limits::epsilon() / 2),
                                  passes.underflowed() ? 2 * Limits::min() : 0);
    const double evidence = passes[part.evidence].lane[lane];
    row.is_possible = evidence != 0 || noise > 0;
    if (!row.is_possible) return true;
    if (evidence < kMargin * std::max(noise, Limits::min())) return false;
    if (aim == Aim::kLikelihood) row.log_evidence += std::log(evidence);
    for (auto at = part.begin; at < part.end; ++at) {
      const Slot slot = compiled.joints[at];
      const double joint = passes[slot].lane[lane];
      if (aim == Aim::kAnswers && joint < kMargin * noise && slot != Slot::kZero) return false;
      row.answers[compiled.queries[at]] = std::min(joint / evidence, 1.0);
    }
  }
  return true;
}

template <std::size_t Count>
void run_block(const Compiled& compiled, Aim aim, Passes<Lanes<Count>>& passes,
               std::span<WeightRow> rows, const Budget& budget) {
  assert(rows.size() <= Count && "a lane for each row");
  std::array<const WeightRow*, Count> in_lane;  // Spare lanes repeat the last row.
  for (std::size_t i = 0; i < Count; ++i) in_lane[i] = &rows[std::min(i, rows.size() - 1)];
  const auto gather = [&](auto read) {
    Lanes<Count> number;
    for (std::size_t i = 0; i < Count; ++i) number.lane[i] = read(*in_lane[i]);
    return number;
  };

  std::vector<double> scratch;
  passes.forward([&](std::uint32_t input) {
    if (input < compiled.parameters) return gather([&](auto& row) { return row.weights[input]; });
    return gather(
        [&](auto& row) { return input_value<double>(compiled, row.weights, input, scratch); });
  });
  std::array<bool, Count> is_settled{};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    is_settled[i] = read_lane(compiled, aim, passes, i, rows[i]);
  }
  if (!rows[0].gradient.empty() && std::ranges::count(is_settled, true) > 0) {
    seed_outputs(compiled, aim, passes, [&](std::uint32_t query) {
      return std::pair(gather([&](auto& row) { return row.upstream[query]; }),
                       gather([&](auto& row) { return row.answers[query]; }));
    });
    for (const WeightRow& row : rows) std::ranges::fill(row.gradient, 0.0);
    passes.backward([&](std::uint32_t input, const Lanes<Count>& derivative) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        credit_input(compiled, input, derivative.lane[i], rows[i].gradient);
      }
    });
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!is_settled[i]) CarefulRow(compiled, aim, rows[i], budget).run();
  }
}

}  // namespace

// Each thread has a value and a derivative for every gate and lane.
std::size_t RowEvaluator::block_size(const Compiled& compiled, std::size_t rows,
                                     std::size_t threads, const Budget& budget) {
  const std::size_t bytes = 2 * sizeof(Lanes<kLanes>) * compiled.tape.size() * threads;
  if (bytes < kNegligibleBytes) return kLanes;
  return 2 * rows >= kLanes && bytes < budget.memory_left() / 4 ? kLanes : 1;
}

void RowEvaluator::run(std::span<WeightRow> rows) {
  if (rows.size() == 1) return run_block(compiled_, aim_, one_, rows, budget_);
  run_block(compiled_, aim_, several_, rows, budget_);
}

}  // namespace oddslog::circuit
