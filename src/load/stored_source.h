#pragma once

#include <memory>

#include "load/table_source.h"
#include "store/file/snapshot.h"

namespace oddslog {

// The tables of a database, for a model that cannot read it in place: loading copies one.
TableSources open_stored_tables(const std::shared_ptr<const odb::Snapshot>& snapshot);

}  // namespace oddslog
