#pragma once

#include <functional>
#include <string>
#include <utility>

#include "base/budget.h"
#include "base/workers.h"
#include "oddslog/error.h"
#include "oddslog/options.h"

namespace oddslog {

// Where a call's side remarks go. Any member may be empty. They are called from the thread that
// made the call, never from workers.
struct Listener {
  std::function<void(const Diagnostic&)> warning;
  // A line for --stats. `seconds` is negative if the line is not a timed phase.
  std::function<void(const std::string& phase, double seconds, const std::string& detail)>
      statistic;
  // A one-line state of the work, which replaces the one before.
  std::function<void(const std::string&)> progress;
};

// What every stage of one call shares.
class Context {
 public:
  explicit Context(const Options& call_options = {}, Listener listener = {})
      : options(call_options),
        budget(call_options),
        workers(call_options.threads),
        listener_(std::move(listener)) {}

  void warn(const Diagnostic& warning) const {
    if (listener_.warning) listener_.warning(warning);
  }
  void phase(const std::string& name, double seconds, const std::string& detail) const {
    if (listener_.statistic) listener_.statistic(name, seconds, detail);
  }
  void note(const std::string& phase_name, const std::string& detail) const {
    phase(phase_name, -1, detail);
  }
  void progress(const std::string& state) const {
    if (listener_.progress) listener_.progress(state);
  }

  const Options options;
  const Budget budget;
  const Workers workers;

 private:
  Listener listener_;
};

}  // namespace oddslog
