#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "base/context.h"
#include "language/program/program.h"
#include "load/table_request.h"
#include "oddslog/facts.h"
#include "store/facts/database.h"

// Tables of subject, relation, object and perhaps a probability. Each row becomes the fact
// relation(subject, object). After an Error, nothing has been added.
namespace oddslog {

// The options call the table `triples`. A file that the program has read already is passed over.
void load_triples(const std::string& path, const LoadOptions& options, Program& program,
                  Database& database, const Context& context);

// Passes the facts to `sink` instead, some rows of one relation at a time.
void stream_triples(const std::string& path, const LoadOptions& options, const RowSink& sink,
                    const Context& context);

// Without a `probability` position, a fourth column is found as in any table.
void load_triples(std::span<const FactColumn> columns, std::optional<std::size_t> probability,
                  Database& database, const Context& context);

}  // namespace oddslog
