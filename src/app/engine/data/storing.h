#pragma once

#include <string>
#include <vector>

#include "app/engine/session.h"
#include "oddslog/database.h"

// Between a session and database files.
namespace oddslog {

// Registers arguments of --facts. A database gives the facts and axioms of its newest version. They
// are read in place if the session has no terms yet. Otherwise ids would clash, so a table is
// copied when it is needed.
void add_fact_files(Session& session, std::vector<std::string> sources, const LoadOptions& how,
                    const Context& context);

// Replaces the file by one with all the session's facts and axioms.
void save_database(Session& session, const std::string& path, const Context& context);

void add_to_database(const std::string& path, const FactSources& sources, const Context& context);
void remove_from_database(const std::string& path, const FactSources& sources,
                          const Context& context);

}  // namespace oddslog
