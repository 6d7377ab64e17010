#pragma once

#include "grounding/rewrite/datalog.h"

namespace oddslog {

// Makes joins read a table with many repeated rows through a relation that has each row once.
// Otherwise k atoms with n copies each give n^k instances. Needs the facts loaded.
void merge_repeated_rows(Datalog& datalog);

}  // namespace oddslog
