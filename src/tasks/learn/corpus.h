#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "problem/simplify/cone.h"
#include "tasks/circuit/likelihood.h"
#include "tasks/learn/learn.h"

namespace oddslog {

// The examples, compiled. A point has a slot for each member of each multinomial, and one more
// after each multinomial's, for the chance that it chooses no head.
class Corpus {
 public:
  struct Expectation {
    double log_likelihood = 0;
    // In a member's slot, the derivative of the log-likelihood. In a multinomial's last, how many
    // of its groundings are expected to be active: to have a true body, so that their choice
    // matters.
    std::vector<double> slopes;
    std::optional<std::size_t> impossible;  // The first example of probability zero.
  };

  // Throws an Error of kind kLimit if some example has no affordable circuit.
  Corpus(const LearningProblem& given, double effort, const Context& context);

  [[nodiscard]] std::size_t first_slot(std::size_t multinomial) const {
    return first_slot_[multinomial];
  }
  [[nodiscard]] std::size_t slots() const { return first_slot_.back(); }

  [[nodiscard]] Expectation expect(std::span<const double> point) const;

 private:
  // Equal examples.
  struct Case {
    Example observations;  // Ascending.
    std::size_t first;     // Its position among the given ones.
    double count;
  };

  // Consecutive cases with one circuit. Its variables are some slots of a point, and then two
  // switches for each of the `switched` queries.
  struct Batch {
    std::span<const Case> cases;
    std::vector<std::uint32_t> slots;
    // By variable, if it is a multinomial's last slot: the groundings that count as active
    // regardless.
    std::vector<std::optional<double>> ever_active;
    std::vector<std::uint32_t> switched;  // Ascending.
    std::optional<Likelihood> circuit;
  };

  void merge_repeats();
  [[nodiscard]] std::vector<std::span<const Case>> similar_cases() const;
  [[nodiscard]] std::vector<Batch> compile_similar(std::span<const Case> cases,
                                                   double effort) const;
  [[nodiscard]] Batch compile_alone(const Case& one, double effort) const;
  [[nodiscard]] Batch compile(std::span<const Case> cases, double effort) const;
  std::vector<std::uint32_t> assign_variables(Problem& cone, std::span<const ChoiceId> origins,
                                              Batch& batch) const;
  [[nodiscard]] Expectation expect(const Batch& batch, std::span<const Case> cases,
                                   std::span<const double> point) const;

  const LearningProblem& given_;
  const Context& context_;
  std::vector<std::size_t> first_slot_{0};
  std::vector<Case> cases_;
  std::vector<Batch> batches_;
};

}  // namespace oddslog
