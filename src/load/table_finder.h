#pragma once

#include <string>
#include <vector>

#include "language/program/program.h"
#include "load/table_source.h"

// From what the user named to the tables it stands for. No row is read.
namespace oddslog {

struct FoundTables {
  TableSources tables;
  std::vector<std::string> other_files;  // In a folder, but not named as tables are.
};

// Of FILE, PREDICATE=FILE or PREDICATE/ARITY=FILE.
TableSpec table_spec(const std::string& argument, const LoadOptions& options);

FoundTables find_tables(const std::string& facts_argument, const LoadOptions& options,
                        const Budget& budget);

TableSources find_tables(const DataDirective& directive, const LoadOptions& options,
                         const TermStore& terms, const Budget& budget);

// The same for any two paths to one file, until it is rewritten.
std::string file_identity(const std::string& path);

}  // namespace oddslog
