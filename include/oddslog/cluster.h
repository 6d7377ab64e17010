#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "oddslog/options.h"

namespace oddslog {

/// Other machines that solve the hard answers of a query. A task is a string of bytes that holds
/// its own lineage, so a worker needs this version of oddslog and nothing else.
struct Cluster {
  /// Returns, for each task in order, what `solve` gave for it. An empty result leaves that task's
  /// answers unknown. It is called on the thread that asked, and may throw.
  std::function<std::vector<std::string>(const std::vector<std::string>& tasks)> run;
  /// How many tasks run at once, so that the effort can be shared out.
  unsigned slots = 1;

  /// What a worker calls. Of `machine`, only the threads, the memory and the interrupt count.
  static std::string solve(std::string_view task, const Options& machine = {});
};

}  // namespace oddslog
