#pragma once

#include <span>
#include <string_view>

#include "app/cli/invocation.h"

namespace oddslog::cli {

// A word that may come first on the command line, and what its help says.
struct Mode {
  std::string_view name;
  Action action;
  std::string_view summary;
  std::string_view usage;
  std::string_view formats;  // As the value of --format.
  std::string_view flags;    // Those common flags that matter most to it, each followed by a space.
  std::string_view examples;
};

std::span<const Mode> modes();

// Null if there is none.
const Mode* find_mode(std::string_view name);

}  // namespace oddslog::cli
