#pragma once

#include <string>

#include "base/context.h"
#include "store/file/file.h"
#include "store/file/format.h"

// A change takes effect when the root names its segments. The root is all that is ever overwritten,
// one copy at a time. Both copies get each change: if they took turns, as in LMDB, damage to the
// newer one would pass for an unfinished change and bring back old facts.
namespace oddslog::odb {

struct Roots {
  Root newest;
  unsigned copy = 0;        // Where it is.
  bool are_intact = false;  // The other copy is sound too, though it may be older.
};

// By its first bytes or its extension. Never fails.
bool is_database_file(const std::string& path);

// Fails unless the file is a database of this version, and as long as its root says.
Roots read_roots(const File& file);

// Makes `next`, whose segments are on the disk, the root. After an Error the facts are
// those of `old`, unless the Error says that they may not be.
void switch_root(const File& file, const Roots& old, Root next, const Context& context);

}  // namespace oddslog::odb
