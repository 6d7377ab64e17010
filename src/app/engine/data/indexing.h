#pragma once

#include "base/context.h"
#include "store/facts/database.h"

namespace oddslog {

// For a model that will be asked many questions: counts and indexes each column of the large,
// narrow tables now, so that even the first selective question costs nothing like a table's size.
// This only saves time later, so a stop ends it without an error.
void index_tables(Database& database, const Context& context);

}  // namespace oddslog
