#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <vector>

#include "app/engine/call.h"
#include "grounding/bottom_up/extension.h"
#include "grounding/record/recorder.h"

// When to give up grounding a question as a whole.
namespace oddslog {

// Grounding all that some targets need does not look like finishing.
struct GivenUp : std::exception {
  std::vector<bool> is_hard;  // By target. If it is empty, they all are.
};

// A recorder that throws GivenUp long before an evaluation would exhaust the time or the memory.
// It errs on the side of going on, since only a whole grounding is sure to give exact answers.
class PacedRecorder : public Recorder {
 public:
  // A retry follows a grounding of these targets and others that was given up.
  PacedRecorder(const Materialisation& model, bool may_give_up, bool is_retry, const Call& context);

  void consume(const Instances& instances) override;
  void end_round(FunctionRef<void(GroundAtom)> /*changed*/) override { review(); }

  // Blames the targets that depend on the largest unfinished relations.
  [[nodiscard]] GivenUp give_up() const;

 private:
  void review();

  const Materialisation& model_;
  const Call& context_;
  const Stopwatch clock_;
  const double seconds_;  // Left at the start, as is the memory.
  const std::size_t memory_;
  const double most_draws_;  // Of a tangled recursion.
  double next_review_;
  std::uint64_t recursive_draws_ = 0;
  // Of those, the ones whose head an earlier round had derived.
  std::uint64_t returning_draws_ = 0;
};

// The user has said how far a recursion that makes new terms may go. It is then not given up
// before, and the run ends there.
bool has_own_grounding_limit(const Options& options);

// Whether the error only says that a recursion has passed the default grounding limit.
bool is_endless_by_default(const Error& error, const Options& options);

}  // namespace oddslog
