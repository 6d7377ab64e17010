#pragma once

#include <string>

#include "app/engine/session.h"
#include "base/workers.h"
#include "oddslog/format.h"
#include "store/term/term_store.h"

namespace oddslog {

inline bool is_sampled(const Estimate& estimate) { return !estimate.exact && estimate.worlds > 0; }

// A solution, and what else it takes to print it.
struct AnswerTable {
  const Solution& solution;
  const TermStore& terms;
  double confidence = 0;         // Of the sampled intervals.
  bool prefers_sampled = false;  // Where one interval is shown, it is the sampled one.
  const AnswerList& answers = solution.answers;  // As they are to be shown.

  // One of `0.8`, `~0.453 in [0.427, 0.463]` and `~0.453 (99%: 0.448 to 0.458)`.
  void write_estimate(std::string& out, const Estimate& estimate) const;

  // Formats on all workers, and holds only some thousand rows of text at a time.
  void write(Format format, const TextSink& sink, const Workers& workers) const;
};

}  // namespace oddslog
