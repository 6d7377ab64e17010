#include "program/reader.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <utility>

#include "base/file_input.h"
#include "base/text_encoding.h"
#include "program/head.h"
#include "program/source_reader.h"

namespace oddslog {
namespace {

void read_bytes(const ReadTarget& target, std::string name, std::string bytes) {
  DecodedText decoded = decode_text(std::move(bytes), name);
  if (decoded.warning) target.context.warn(*decoded.warning);
  include_library(target, kSystemLibrary);
  const Source& source =
      target.program.sources.emplace_back(std::move(name), std::move(decoded.text));
  SourceReader(target, source).read();
}

// The same for every path to a regular file. Empty for anything else, such as a pipe.
std::string file_identity(const std::string& path) {
  struct stat status {};
  if (path == "-" || stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return {};
  return fmt::format("{}:{}", status.st_dev, status.st_ino);
}

}  // namespace

// Reading a file twice would make each of its probabilistic facts two independent ones.
void include_file(const ReadTarget& target, const std::string& path, Span cited) {
  constexpr std::size_t kDeepest = 100;
  if (target.depth > kDeepest) {
    fail(cited, fmt::format("files may consult each other at most {} deep", kDeepest));
  }
  const std::string identity = file_identity(path);
  if (target.program.included.contains(identity)) return;
  std::string bytes = read_file(path, cited);
  if (!identity.empty()) target.program.included.insert(identity);
  read_bytes({target.program, target.database, target.context, target.depth + 1}, input_name(path),
             std::move(bytes));
}

void include_library(const ReadTarget& target, const Library& library) {
  Program& program = target.program;
  if (!program.included.emplace(library.name).second) return;
  const Source& source =
      program.sources.emplace_back(std::string(library.name), std::string(library.text));
  const Prefixes none;
  Parser parser(source, target.database.terms(), none);
  while (const std::optional<Syntax> clause = parser.next_clause()) {
    const bool has_body = clause->is(":-", 2);
    program.library.add({build_heads(has_body ? (*clause)[0] : *clause),
                         has_body ? BodyBuilder().build((*clause)[1]) : Conjunction(),
                         clause->tree().variables, clause->where()});
  }
}

void read_program(Program& program, Database& database, std::string name, std::string text,
                  const Context& context) {
  read_bytes({program, database, context}, std::move(name), std::move(text));
}

void read_program_file(Program& program, Database& database, const std::string& path,
                       const Context& context) {
  include_file({program, database, context}, path, {});
}

}  // namespace oddslog
