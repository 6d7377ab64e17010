#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/cli/invocation.h"

namespace oddslog::cli {

// A flag that only one mode has.
struct ModeFlag {
  const char* names;
  const char* value;  // Empty if it takes none.
  const char* help;   // Empty if it is only there for ProbLog's sake.
  std::function<void(const std::string&)> set;
};

// Those of `invocation.action`. They refer to the invocation.
std::vector<ModeFlag> mode_flags(Invocation& invocation);

}  // namespace oddslog::cli
