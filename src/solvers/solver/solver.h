#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/context.h"
#include "base/function_ref.h"
#include "problem/lineage/problem.h"
#include "solvers/arithmetic/tape.h"
#include "solvers/solver/settings.h"

// All that the portfolio knows of a solver.
namespace oddslog {

inline constexpr double kForever = std::numeric_limits<double>::infinity();

// What a solver may use before it must hand back.
struct Turn {
  // To aim for, counted on one core. An exact solver converts them to steps and reads no clock, so
  // that which solver finishes first, and with it the answer's last bit, is the same in every run.
  double seconds = 0;
  double deadline = kForever;  // Seconds by the clock, after which to give up.
  std::size_t bytes = SIZE_MAX;
};

// One method at work on one simplified problem. It keeps its state from turn to turn.
class Solver {
 public:
  virtual ~Solver() = default;

  // The shortest turn that is of use to it now. kForever once it has nothing more to offer.
  [[nodiscard]] virtual double forecast() const = 0;

  // Narrows what is known of the queries. It may use the context's workers. Throws the budget's
  // error, and ImpossibleEvidence only with a proof; what it has entered by then stays true.
  // Returns whether it has solved the problem: every query is exact, and the evidence is possible.
  virtual bool work(const Turn& turn, std::span<Estimate> estimates) = 0;
};

// A request to write a solver's sums on a tape, so that they hold for any probabilities.
struct Transcription {
  Tape& tape;
  FunctionRef<Slot(std::uint32_t)> input;  // Takes a probability_input or a remainder_input.
  std::size_t most_gates;                  // Of the whole tape.
  std::size_t overdraft = 0;  // More, for a solver that expected to fit and would lose its work.
};

struct Transcript {
  Slot evidence = Slot::kOne;
  Slot mass = Slot::kZero;   // The magnitudes of the terms that cancel, which bound the rounding.
  std::vector<Slot> joints;  // By query: that it and the evidence hold.
};

struct SolverKind {
  std::string_view name;
  // Null if the problem does not suit. The arguments outlive the solver. All are made on any
  // thread, and exact solvers also run on any: they must not report to the context meanwhile.
  std::unique_ptr<Solver> (*make)(const Problem&, const SolverSettings&, const Context&) = nullptr;
  // If it can. Nothing if the gates are too few; some may then be left on the tape.
  std::optional<Transcript> (*transcribe)(const Problem&, const Transcription&,
                                          const Budget&) = nullptr;
};

// A SolverKind::make for a solver that suits every problem.
template <typename SomeSolver>
std::unique_ptr<Solver> make_solver(const Problem& problem, const SolverSettings& settings,
                                    const Context& context) {
  return std::make_unique<SomeSolver>(problem, settings, context);
}

}  // namespace oddslog
