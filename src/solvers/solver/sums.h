#pragma once

#include <cfenv>
#include <cstddef>
#include <numeric>
#include <optional>
#include <type_traits>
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
};

// The probabilities of some queries given the problem's evidence, each in arithmetic as wide as it
// needs. `add_up(ring, input)` gives their Sums, and keeps `cells` numbers meanwhile. Nothing if
// those do not fit in memory. Throws ImpossibleEvidence.
template <typename AddUp>
std::optional<std::vector<Estimate>> divide_sums(const Problem& problem, std::size_t cells,
                                                 const Budget& budget, AddUp add_up) {
  const auto run = [&]<typename Number>(Number) -> std::optional<Sums<Number>> {
    constexpr std::size_t kNegligibleBytes = 1 << 24;
    const std::size_t bytes = cells * sizeof(Number);
    if (bytes > kNegligibleBytes && bytes > budget.memory_left()) return std::nullopt;
    Arithmetic<Number> ring;
    return add_up(
        ring, [&](std::uint32_t input) { return input_weight<Number>(problem.lineage, input); });
  };
  const auto read = [&](Precision precision) {
    return with_precision(precision, [&]<typename Number>(Number zero) -> std::optional<Reading> {
      std::feclearexcept(FE_UNDERFLOW);
      const auto sums = run(zero);
      if (!sums) return std::nullopt;
      return Reading::of<Number>(sums->evidence, sums->joints, sums->mass,
                                 std::fetestexcept(FE_UNDERFLOW) != 0);
    });
  };
  const auto find_zeros = [&]() -> std::optional<Zeros> {
    const auto sums = run(Residue());
    if (!sums) return std::nullopt;
    return Zeros::of(sums->evidence, sums->joints);
  };
  std::optional<Conditionals> result =
      divide_precisely(read, find_zeros, !problem.evidence.empty());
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
