#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "oddslog/error.h"
#include "oddslog/format.h"
#include "oddslog/parameter.h"

// What Model::mpe, map, decide, learn and sample take and give.
namespace oddslog {

/// The best assignment that was found.
struct Optimum {
  std::string task;  ///< `mpe`, `map` or `dt`.
  /// Sorted: the queries, the decisions, or for `mpe` without queries the choices.
  std::vector<std::pair<std::string, bool>> assignment;
  double score = 0;  ///< Of the assignment. It is an estimate if it differs from `lower`.
  double lower = 0;  ///< These two hold the optimum, with a guarantee.
  double upper = 0;
  bool exact = false;  ///< The assignment is proved best, and the three numbers are equal.

  struct Logarithms {
    double score;
    double lower;
    double upper;
  };
  /// The natural logarithms of those three, if they are probabilities: these do not underflow.
  std::optional<Logarithms> log;
  /// Set if a limit or an interrupt ended the search early.
  std::optional<Error> stopped;

  /// As text or JSON. Throws an Error of kind kUsage for another format.
  void write(Format format, const TextSink& sink) const;
};

/// Partly observed worlds to learn from.
struct Examples {
  struct Observation {
    std::uint32_t atom;  ///< A position in `atoms`.
    bool value;
  };

  /// In ProbLog's format, or tables (.csv, .tsv) with a column for each atom.
  std::vector<std::string> files;
  /// Further examples, in memory.
  std::vector<std::string> atoms;
  std::vector<std::vector<Observation>> rows;
};

/// How to learn. The members have the names and meanings of the flags of `oddslog lfi`.
struct LearnOptions {
  std::size_t max_iter = 10'000;
  double min_improv = 1e-10;
  std::optional<double> leak_probabilities;
  bool normalize = true;
  std::size_t restarts = 0;
  double pseudo_count = 0;
};

struct Learned {
  double score = 0;  ///< The log-likelihood of the examples under `parameters`.
  std::size_t iterations = 0;
  bool converged = false;
  /// In the order of writing. A text has its label, as in `t(_)::burglary`.
  std::vector<Parameter> parameters;
  /// The log-likelihood at the start, and after each iteration.
  std::vector<double> history;
  /// The program with the learned probabilities in place.
  std::string program;
  /// Set if a limit or an interrupt ended the work early.
  std::optional<Error> stopped;

  /// As text or JSON. Throws an Error of kind kUsage for another format.
  void write(Format format, const TextSink& sink) const;
};

/// What to sample, and how it is written. The members are the flags of `oddslog sample`.
struct SampleOptions {
  std::size_t n = 1;
  bool with_facts = false;
  bool with_probability = false;
  bool as_evidence = false;
  bool oneline = false;
  bool estimate = false;
};

/// Independent worlds, given the evidence.
struct Samples {
  std::vector<std::string> atoms;  ///< The queries, sorted, and then any choices.
  std::size_t queries = 0;         ///< How many of them are queries.
  std::size_t size = 0;            ///< The number of worlds.
  std::vector<bool> values;        ///< A row of `atoms.size()` for each world.
  /// If asked for, by world: the natural logarithm of the probability of its choices.
  std::vector<double> log_probabilities;
  SampleOptions options;
  /// Set if a limit or an interrupt ended the work before there were `options.n` worlds.
  std::optional<Error> stopped;

  [[nodiscard]] bool holds(std::size_t world, std::size_t atom) const {
    return values[world * atoms.size() + atom];
  }

  void write(Format format, const TextSink& sink) const;
};

}  // namespace oddslog
