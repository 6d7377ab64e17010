#pragma once

#include <string>

#include "base/context.h"
#include "language/program/program.h"
#include "language/syntax/parser.h"
#include "store/facts/database.h"

namespace oddslog {

// Adds the clauses of a UTF-8 text to `program` and its ground facts to `database`. `name` is the
// file in messages, and paths in directives are relative to its folder. After an Error,
// nothing has been added.
void read_program(Program& program, Database& database, std::string name, std::string text,
                  const Context& context);

// The same for a text that oddslog has made of other input, and the user has not written.
void read_generated_rules(Program& program, Database& database, std::string name, std::string text,
                          const Context& context);

// The same for a file in any supported encoding; "-" is standard input. A file that the program
// has read already is passed over.
void read_program_file(Program& program, Database& database, const std::string& path,
                       const Context& context, const std::string& legacy_encoding = {});

// The goal in `source`, such as `path(a,_)`, with or without a final period. The program's
// prefixes apply. The request points into `source`, which must outlive it.
Request read_query(const Program& program, TermStore& terms, const Source& source,
                   const Parser::Warn& warn = {});

// The same for an observation: `a`, `\+a` or `not a`, or `a=true` or `a=false`.
Request read_evidence(const Program& program, TermStore& terms, const Source& source,
                      const Parser::Warn& warn = {});

}  // namespace oddslog
