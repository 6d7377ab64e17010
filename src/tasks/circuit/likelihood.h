#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/context.h"
#include "base/function_ref.h"
#include "tasks/circuit/compiled.h"

namespace oddslog {

// The probability of a problem's evidence, however small, as a function of some of its weights.
// Immutable: it may be copied cheaply, and used from many threads.
class Likelihood {
 public:
  static constexpr std::uint32_t kFixed = UINT32_MAX;

  struct Result {
    double log = 0;  // Minus infinity if the evidence is impossible; the rest then means nothing.
    std::vector<double> answers;   // Of the queries given the evidence, to about 1e-9 or better.
    std::vector<double> gradient;  // Of `log`, by variable, if asked for.
  };

  // Sets the weights of one row's variables, which are 0 to begin with.
  using Fill = FunctionRef<void(std::size_t row, std::span<double> weights)>;
  using Take = FunctionRef<void(std::size_t row, const Result&)>;

  // Choice c weighs what variable `variable_of[c]` does, or its probability if that is kFixed.
  // Nothing if no circuit is affordable.
  static std::optional<Likelihood> compile(const Problem& problem,
                                           std::span<const std::uint32_t> variable_of,
                                           std::size_t variables, double effort,
                                           const Context& context);

  [[nodiscard]] std::size_t gates() const { return compiled_->tape.size(); }

  // Takes the rows in order, on the calling thread.
  void evaluate(std::size_t rows, Fill fill, Take take, bool with_gradient,
                const Budget& budget) const;

 private:
  std::shared_ptr<const circuit::Compiled> compiled_;
  std::vector<double> weights_;  // By parameter of the circuit: the variables, then the fixed.
  std::size_t variables_ = 0;
};

}  // namespace oddslog
