#pragma once

#include <string>

#include "base/context.h"

namespace oddslog {

// Writes each table of the database as a CSV file in the folder, which is made if need be, and its
// axioms as a program. Each file appears whole. Warns of what --facts would not read back.
void export_database(const std::string& path, const std::string& folder, const Context& context);

}  // namespace oddslog
