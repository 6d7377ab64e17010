#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/cli/invocation.h"

// The command's flags, as the one table that both the parser and the help read.
namespace oddslog::cli {

// What the flags set. The members after `invocation` are settled once all flags are known.
struct CommandLine {
  Invocation invocation;
  std::string format = "text";
  std::optional<std::size_t> samples;
  bool transformed = false;
  bool help = false;
  bool version = false;
};

struct Flag {
  std::string names;  // As in "-q,--query". The help shows the first short and the last one.
  std::string value;  // Empty if it takes none.
  std::string help;   // Empty if it is only there for ProbLog's sake.
  std::function<void(const std::string&)> set;
  bool is_repeatable = false;  // Else its last value counts.
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

// The flags that every mode takes, and those that only one does. They refer to `line`.
std::vector<FlagGroup> common_flags(CommandLine& line);
std::vector<Flag> mode_flags(Action mode, CommandLine& line);

}  // namespace oddslog::cli
