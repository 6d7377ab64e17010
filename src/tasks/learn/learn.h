#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <vector>

#include "base/context.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// What one example observes: 2 q + 1 if query q is true, and 2 q if it is false.
using Example = std::vector<std::uint32_t>;

// The probabilities that all groundings of a clause share, one for each head.
struct Multinomial {
  struct Member {
    bool is_learned = true;
    std::optional<double> value;  // Where learning starts, or the fixed probability.
  };

  std::vector<Member> members;
  bool is_exhaustive = false;  // Some head is always chosen.
};

struct LearningProblem {
  static constexpr std::uint32_t kNoMultinomial = UINT32_MAX;

  Problem problem;  // Its queries are the atoms that examples observe, and it has no evidence.
  std::vector<Multinomial> multinomials;
  std::vector<std::uint32_t> multinomial_of;  // By choice. The i-th of a group is the i-th member.
  std::vector<Example> examples;
};

struct LearningSettings {
  std::size_t most_steps = 10'000;
  double least_gain = 1e-10;
  std::size_t restarts = 0;
  double pseudo_count = 0;
  std::uint64_t seed = 0;
  double effort = 10;  // For each circuit.
};

struct Fit {
  std::vector<std::vector<double>> values;  // By multinomial and member.
  std::vector<bool> is_touched;             // By multinomial: whether the likelihood depends on it.
  std::vector<double> log_likelihoods;      // At the start, and after each step.
  bool has_converged = false;
  std::optional<Error> stopped;  // The limit or interrupt that ended the work.
};

// The example has probability zero, whatever is learned. The caller words the error.
struct ImpossibleExample : std::exception {
  explicit ImpossibleExample(std::size_t position) : example(position) {}

  std::size_t example;
};

// The probabilities under which the examples are likeliest, by expectation maximisation; the
// maximum may be a local one. The result is the same on any number of threads. Throws
// ImpossibleExample, and a limit's Error if not even the start could be scored.
Fit learn(const LearningProblem& given, const LearningSettings& settings, const Context& context);

}  // namespace oddslog
