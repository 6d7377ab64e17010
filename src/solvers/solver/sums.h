#pragma once

#include <cfenv>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "base/budget.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/arithmetic/precision.h"
#include "solvers/arithmetic/semiring.h"

namespace oddslog {

// What a Transcript holds, in any ring.
template <typename Value>
struct Sums {
  Value evidence{};
  Value mass{};
  std::vector<Value> joints;
  bool underflowed = false;

  [[nodiscard]] Reading reading() const {
    return Reading::of<Value>(evidence, joints, mass, underflowed);
  }
};

// `divide_precisely` for a computation that works in any type of number. `add_up(zero)` gives its
// Sums in the type of `zero`, or nothing. It is not asked if `cells` such numbers would not fit.
template <typename AddUp>
std::optional<Conditionals> divide_in_any_width(std::size_t cells, const Budget& budget,
                                                AddUp add_up, bool conditional,
                                                double tolerance = 0) {
  const auto run = [&]<typename Number>(Number zero) -> std::optional<Sums<Number>> {
    constexpr std::size_t kNegligibleBytes = 1 << 24;
    const std::size_t bytes = cells * sizeof(Number);
    if (bytes > kNegligibleBytes && bytes > budget.memory_left()) return std::nullopt;
    return add_up(zero);
  };
  const auto read = [&](Precision precision) {
    return with_precision(precision, [&](auto zero) -> std::optional<Reading> {
      const auto sums = run(zero);
      return sums ? std::optional(sums->reading()) : std::nullopt;
    });
  };
  const auto find_zeros = [&] {
    const auto sums = run(Residue());
    return sums ? std::optional(Zeros::of(sums->evidence, sums->joints)) : std::nullopt;
  };
  return divide_precisely(read, find_zeros, conditional, tolerance);
}

// The probabilities of some queries given the problem's evidence. `add_up(ring, input)` gives their
// Sums, on this thread, and keeps `cells` numbers meanwhile. Nothing if those do not fit in memory.
// Throws ImpossibleEvidence.
template <typename AddUp>
std::optional<std::vector<Estimate>> divide_sums(const Problem& problem, std::size_t cells,
                                                 const Budget& budget, AddUp add_up) {
  const auto run = [&]<typename Number>(Number) {
    Arithmetic<Number> ring;
    std::feclearexcept(FE_UNDERFLOW);
    Sums<Number> sums = add_up(
        ring, [&](std::uint32_t input) { return input_weight<Number>(problem.lineage, input); });
    sums.underflowed = std::fetestexcept(FE_UNDERFLOW) != 0;
    return sums;
  };
  std::optional<Conditionals> result =
      divide_in_any_width(cells, budget, run, !problem.evidence.empty());
  if (!result) return std::nullopt;
  if (result->possible) return std::move(result->estimates);
  ImpossibleEvidence error;
  error.conflict.resize(problem.evidence.size());
  std::iota(error.conflict.begin(), error.conflict.end(), std::size_t{0});
  throw ImpossibleEvidence(std::move(error));
}

// The mass of a difference whose terms add up to `gross`, and are each rounded up to `roundings`
// times.
template <Ring R>
typename R::Value mass_of(R& ring, typename R::Value gross, std::size_t roundings) {
  for (; roundings > 1; roundings /= 2) gross = ring.add(gross, gross);
  return gross;
}

}  // namespace oddslog
