#pragma once

#include <string>

#include "app/cli/modes.h"

namespace oddslog::cli {

// What --help prints after a mode, or for null without one.
std::string help_text(const Mode* mode);

}  // namespace oddslog::cli
