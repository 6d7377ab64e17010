#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/budget.h"
#include "tasks/circuit/compiled.h"
#include "tasks/circuit/lanes.h"
#include "tasks/circuit/passes.h"

namespace oddslog::circuit {

// What must be exact to about 1e-9 of itself, and what a gradient is of.
enum class Aim : std::uint8_t {
  kAnswers,     // Each answer; their sum, weighted by `upstream`.
  kLikelihood,  // The probability of the evidence; its logarithm.
};

// One vector of weights, and what is worked out from it.
struct WeightRow {
  std::span<const double> weights;
  std::span<double> answers;
  std::span<const double> upstream;
  std::span<double> gradient;  // Empty if it is not wanted.

  double log_evidence = 0;  // Only for kLikelihood.
  // Unless both hold, the other results mean nothing.
  bool is_possible = true;  // The evidence.
  bool is_exact = true;     // The widest arithmetic was wide enough.
};

// Does several rows at once in doubles. One in which they cancel or underflow is then repeated in
// as wide an arithmetic as it needs. Keep one for each thread.
class RowEvaluator {
 public:
  // As many rows as are to be done at once, on each of so many threads.
  static std::size_t block_size(const Compiled& compiled, std::size_t rows, std::size_t threads,
                                const Budget& budget);

  RowEvaluator(const Compiled& compiled, Aim aim, const Budget& budget)
      : compiled_(compiled),
        aim_(aim),
        budget_(budget),
        one_(compiled.tape, budget),
        several_(compiled.tape, budget) {}

  // At most a block. All or none of them want a gradient.
  void run(std::span<WeightRow> rows);

 private:
  static constexpr std::size_t kLanes = 8;

  const Compiled& compiled_;
  Aim aim_;
  const Budget& budget_;
  Passes<Lanes<1>> one_;
  Passes<Lanes<kLanes>> several_;
};

}  // namespace oddslog::circuit
