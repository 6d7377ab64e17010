#pragma once

#include <string>

#include "app/cli/invocation.h"
#include "oddslog/listener.h"

namespace oddslog::cli {

// Does what `oddslog db` was asked, and returns what it prints. The invocation's `programs` are
// all its operands, from the verb on.
std::string run_database_command(const Invocation& invocation, const Listener& listener);

}  // namespace oddslog::cli
