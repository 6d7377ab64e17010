#pragma once

#include "app/cli/invocation.h"
#include "oddslog/error.h"

namespace oddslog::cli {

int exit_status(const Error& error);

// Does what was asked, reports what goes wrong, and ends the process.
[[noreturn]] void run_and_exit(Invocation invocation);

}  // namespace oddslog::cli
