#pragma once

#include <string>

#include "base/context.h"
#include "language/program/program.h"
#include "load/catalog.h"
#include "oddslog/facts.h"
#include "store/facts/database.h"

namespace oddslog {

// Adds the rules in a file of AMIE or AnyBURL, each as a probabilistic clause with its standard
// confidence. With `once`, their bodies read only given facts. After an Error, nothing has been
// added. A file that the program has read already is passed over.
void load_mined_rules(const std::string& path, bool once, const LoadOptions& options,
                      Program& program, Database& database, const Catalog& catalog,
                      const Context& context);

}  // namespace oddslog
