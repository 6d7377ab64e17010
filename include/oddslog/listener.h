#pragma once

#include <functional>
#include <string>

#include "oddslog/error.h"

namespace oddslog {

/// Where a call's side remarks go. Any member may be empty. They are called from the thread that
/// made the call, never from workers.
struct Listener {
  std::function<void(const Diagnostic&)> warning;
  /// A line for --stats. `seconds` is negative if the line is not a timed phase.
  std::function<void(const std::string& phase, double seconds, const std::string& detail)>
      statistic;
  /// A one-line state of the work, which replaces the one before.
  std::function<void(const std::string&)> progress;
};

}  // namespace oddslog
