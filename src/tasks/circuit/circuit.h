#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "base/context.h"
#include "base/message.h"
#include "problem/lineage/problem.h"

namespace oddslog {

namespace circuit {
struct Compiled;
}

// The answers of a problem as a function of its parameters, compiled once. Immutable: it may be
// copied cheaply, and used from many threads. Matrices are row-major, a row for each weight vector.
class ArithmeticCircuit {
 public:
  // Choice c has the weight of parameter `parameter_of[c]`, which is below `parameters`; the
  // lineage's own probabilities are ignored. Throws an Error of kind kLimit if no exact circuit is
  // affordable.
  ArithmeticCircuit(const Problem& problem, std::span<const std::uint32_t> parameter_of,
                    std::size_t parameters, double effort, const Context& context);

  // `weights` is rows x parameters; fills `answers`, rows x answers, with the probability of each
  // query given the evidence. Throws an Error that names the first bad row: of kind kInput if a
  // weight is outside [0, 1] or a group's add up to more than 1 + 1e-6, and of kind kEvidence if
  // the evidence has probability 0.
  void evaluate(std::size_t rows, std::span<const double> weights, std::span<double> answers,
                const Context& context) const;

  // Fills `gradients`, rows x parameters, with the derivatives of the sum of each row's answers,
  // weighted by `upstream`, rows x answers. Throws as `evaluate` does.
  void gradient(std::size_t rows, std::span<const double> weights, std::span<const double> upstream,
                std::span<double> gradients, const Context& context) const;

  void write(MessageWriter& writer) const;
  // Checks what it reads, so that evaluation stays within these sizes.
  ArithmeticCircuit(MessageReader& reader, std::size_t parameters, std::size_t answers);

 private:
  std::shared_ptr<const circuit::Compiled> compiled_;
};

}  // namespace oddslog
