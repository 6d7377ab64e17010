#include "load/table_finder.h"

#include <dirent.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "base/file_input.h"
#include "base/limits.h"
#include "load/archive.h"
#include "load/cell.h"
#include "load/file_name.h"

namespace oddslog {
namespace {

enum class PathKind : std::uint8_t { kMissing, kFolder, kFile, kStream };

PathKind kind_of_path(const std::string& path) {
  struct stat status {};
  if (path == "-") return PathKind::kStream;
  if (stat(path.c_str(), &status) != 0) return PathKind::kMissing;
  return S_ISDIR(status.st_mode)   ? PathKind::kFolder
         : S_ISREG(status.st_mode) ? PathKind::kFile
                                   : PathKind::kStream;
}

// Fails if the file cannot be read.
bool is_sqlite_file(const std::string& path, Span cited = {}) {
  using std::string_view_literals::operator""sv;
  constexpr std::string_view kMagic = "SQLite format 3\0"sv;
  if (kind_of_path(path) == PathKind::kStream) return false;
  std::string start(kMagic.size(), ' ');
  InputFile(path, cited).read(start.data(), start.size());
  return start == kMagic;
}

TableSources only(std::unique_ptr<TableSource> table) {
  TableSources tables;
  tables.push_back(std::move(table));
  return tables;
}

std::vector<std::string> list_folder(const std::string& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()), &closedir);
  if (!listing) {
    throw Error(ErrorKind::kInput,
                {"cannot read the folder: " + std::generic_category().message(errno), {folder}});
  }
  std::vector<std::string> paths;
  while (const dirent* entry = readdir(listing.get())) {
    // Hidden files and the lock files of spreadsheets are no data.
    const std::string_view name = entry->d_name;
    if (name.starts_with('.') || name.starts_with("~$")) continue;
    paths.push_back(fmt::format("{}{}{}", folder, folder.ends_with('/') ? "" : "/", name));
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

FoundTables find_in_folder(const std::string& folder, const LoadOptions& options) {
  FoundTables found;
  for (std::string& path : list_folder(folder)) {
    FileName name = split_file_name(path);
    if (is_table_extension(name.extension) && kind_of_path(path) != PathKind::kFolder) {
      found.tables.push_back(open_text_table(
          {.path = std::move(path), .predicate = std::move(name.stem), .options = options}));
    } else {
      found.other_files.push_back(std::move(path));
    }
  }
  return found;
}

// PREDICATE=FILE or PREDICATE/ARITY=FILE.
TableSpec parse_binding(const std::string& argument, const LoadOptions& options) {
  const auto stop = [&](std::string_view fault) {
    throw Error(ErrorKind::kUsage, {fmt::format("--facts {}: {}", argument, fault),
                                    {},
                                    {},
                                    "write PREDICATE=FILE or PREDICATE/ARITY=FILE"});
  };
  const std::size_t equals = argument.find('=');
  TableSpec spec{.path = argument.substr(equals + 1),
                 .predicate = argument.substr(0, equals),
                 .options = options};
  const std::size_t slash = spec.predicate.rfind('/');
  // An IRI has slashes of its own.
  if (slash != std::string::npos) {
    const Cell arity = read_cell(std::string_view(spec.predicate).substr(slash + 1));
    if (arity.kind == Cell::Kind::kInteger &&
        static_cast<std::uint64_t>(arity.integer) <= limits::kArity) {
      spec.arity = arity.integer;
      spec.predicate.resize(slash);
    } else if (spec.predicate.find(':') == std::string::npos) {
      stop(fmt::format("there is no such file, and the arity is not a number from 0 to {}",
                       limits::kArity));
    }
  }
  if (std::optional<std::string> atom = unquote_atom(spec.predicate)) spec.predicate = *atom;
  if (spec.predicate.empty()) stop("the predicate is missing");
  if (spec.path.empty()) stop("the file is missing");
  return spec;
}

}  // namespace

TableSpec table_spec(const std::string& argument, const LoadOptions& options) {
  if (kind_of_path(argument) == PathKind::kMissing && argument.find('=') != std::string::npos) {
    return parse_binding(argument, options);
  }
  return {.path = argument, .predicate = split_file_name(argument).stem, .options = options};
}

FoundTables find_tables(const std::string& facts_argument, const LoadOptions& options,
                        const Budget& budget) {
  const PathKind kind = kind_of_path(facts_argument);
  if (kind == PathKind::kFolder) return find_in_folder(facts_argument, options);
  const bool is_binding =
      kind == PathKind::kMissing && facts_argument.find('=') != std::string::npos;
  TableSpec spec = is_binding ? parse_binding(facts_argument, options)
                              : TableSpec{.path = facts_argument, .options = options};
  if (is_sqlite_file(spec.path)) return {open_sqlite_tables(spec, budget)};
  if (!is_binding) {
    FileName name = split_file_name(spec.path);
    if (!is_table_extension(name.extension)) {
      // A format that has a name is refused by it.
      if (kind == PathKind::kFile) decompress(stream_file(spec.path, {}, budget), spec.path);
      throw Error(ErrorKind::kInput,
                  {"this is neither an SQLite file nor named .tsv, .csv or .facts",
                   Location{input_name(spec.path)},
                   {},
                   is_graph_extension(name.extension)
                       ? "--graph reads an RDF graph"
                       : fmt::format("--facts PREDICATE={} reads it as a text table", spec.path)});
    }
    spec.predicate = std::move(name.stem);
  }
  return {only(open_text_table(std::move(spec)))};
}

TableSources find_tables(const DataDirective& directive, const LoadOptions& options,
                         const TermStore& terms, const Budget& budget) {
  TableSpec spec{
      .path = directive.path, .from_directive = true, .options = options, .cited = directive.where};
  const bool is_sqlite = is_sqlite_file(spec.path, spec.cited);
  if (is_sqlite != (directive.kind == DataDirective::Kind::kSqlite)) {
    fail(spec.cited, fmt::format("{} is {}an SQLite file", spec.path, is_sqlite ? "" : "not "));
  }
  if (is_sqlite) return open_sqlite_tables(spec, budget);
  spec.predicate = terms.text(directive.predicate);
  return only(open_text_table(std::move(spec)));
}

std::string file_identity(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return path;
  return fmt::format("{}:{}:{}:{}:{}", status.st_dev, status.st_ino, status.st_size,
                     status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

}  // namespace oddslog
