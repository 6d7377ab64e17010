#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "base/context.h"
#include "tasks/tcp/tcp.h"
#include "tasks/tcp/thinning.h"
#include "tasks/tcp/unrolling.h"

namespace oddslog {

// Takes each answer alone to ever greater depths, for when the operator's rounds over all atoms
// have become too dear. An answer has formulas only for the atoms that reach it (Unrolling). Where
// those outgrow their time it makes do with smaller ones (Thinning), and holds up no other answer.
// It keeps the best bound so far, so more depth or time never gives less.
class SingleAnswers {
 public:
  // A target, and the row of its instance. The row is empty if the target is ground.
  using Instance = std::pair<std::uint32_t, std::vector<Term>>;

  struct Progress {
    // Of the atom, before any negation by its target.
    double lower = 0;
    bool is_exact = false;

    Literal atom{};
    std::uint32_t depth = 0;  // Of the next attempt.
    std::size_t shared = 0;   // How many atoms and choices it will keep shared.
    double seconds = 0;       // What it may take, counted in steps.
    double promise = 1;       // What the last whole depth has added.
    double lower_before = 0;  // At that depth.
  };

  SingleAnswers(const Datalog& program, TermStore& terms, std::size_t query_targets,
                const TcpSettings& settings, const Context& context);

  // Makes the attempt that promises most for its cost. Returns that promise: 0 if none is left.
  double advance();

  // Whether it has the formula of every answer at the depth of the settings, as the operator
  // would give it.
  [[nodiscard]] bool has_reached_depth() const;
  [[nodiscard]] const std::map<Instance, Progress>& answers() const { return answers_; }
  [[nodiscard]] bool lists_all_answers() const { return lists_all_answers_; }

 private:
  [[nodiscard]] bool may_ground_further() const;
  void ground_further();
  void take_matches();
  void attempt(const Instance& instance, Progress& answer);
  void schedule(const Instance& instance, Progress& answer);

  Datalog program_;
  TermStore& terms_;
  std::size_t query_targets_;
  TcpSettings settings_;
  const Context& context_;

  std::unique_ptr<Unrolling> unrolling_;
  std::uint32_t grounded_depth_ = 0;
  double grounding_seconds_;  // What the next grounding may take.
  bool lists_all_answers_ = false;
  bool is_complete_ = false;  // The joins have reached their fixpoint.
  bool has_failed_ = false;
  std::optional<std::vector<Literal>> evidence_;  // Once it is complete.

  std::map<Instance, Progress> answers_;
  std::multimap<double, const Instance*, std::greater<>> agenda_;  // By urgency.
  std::vector<const Instance*> waiting_;                           // For a deeper grounding.
  double waiting_promise_ = 0;
};

}  // namespace oddslog
