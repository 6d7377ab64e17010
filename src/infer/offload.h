#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/context.h"

namespace oddslog {

// Solves hard answers elsewhere. It gets self-contained tasks, and returns for each, in order,
// what `solve_task` gives; an empty result leaves that task's answers unknown. It is called on the
// caller's thread, and may throw.
struct Offload {
  std::function<std::vector<std::string>(const std::vector<std::string>& tasks)> run;
  unsigned slots = 1;  // How many tasks run at once, so that the effort can be shared out.
};

// A task holds its lineage and all options but those of this machine: threads, memory, interrupt.
std::string solve_task(std::string_view task, const Options& machine);

}  // namespace oddslog
