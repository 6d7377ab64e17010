#pragma once

#include <utility>

#include "base/context.h"
#include "grounding/rewrite/settings.h"
#include "oddslog/options.h"
#include "solvers/solver/settings.h"

namespace oddslog {

inline bool is_tcp(Method method) { return method == Method::kTcp || method == Method::kTcpNaive; }

inline Resources resources_of(const Options& options) {
  return {options.timeout, options.memory, options.threads, options.interrupt};
}

// For listing what is known, which must go on after a stop.
inline Context without_limits(const Context& context) {
  return Context({.memory = UINT64_MAX, .threads = context.resources.threads});
}

// One call of the API. Only the engine reads its options: each stage is given its own few.
class Call : public Context {
 public:
  explicit Call(const Options& given = {}, Listener listener = {})
      : Context(resources_of(given), std::move(listener)), options(given) {}

  [[nodiscard]] GroundingSettings grounding() const {
    return {options.magic, options.join_order, options.grounding_limit};
  }

  [[nodiscard]] SolverSettings solving() const {
    return {.method = is_tcp(options.method) ? Method::kAuto : options.method,
            .knowledge = options.knowledge.value_or(Knowledge::kBdd),
            .effort = options.effort,
            .convergence = options.convergence,
            .relative = options.relative,
            .epsilon = options.epsilon,
            .confidence = options.confidence,
            .seed = options.seed};
  }

  const Options options;
};

}  // namespace oddslog
