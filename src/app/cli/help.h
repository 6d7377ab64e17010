#pragma once

#include <CLI/CLI.hpp>

namespace oddslog::cli {

// Gives the help its summary, usage, examples and layout. The options describe themselves.
void set_up_help(CLI::App& app);

}  // namespace oddslog::cli
