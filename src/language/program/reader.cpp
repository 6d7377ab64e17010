#include "language/program/reader.h"

#include <fmt/core.h>

#include <cstdlib>
#include <memory>
#include <utility>

#include "base/file_input.h"
#include "base/text_encoding.h"
#include "language/program/head.h"
#include "language/program/library.h"
#include "language/program/source_reader.h"

namespace oddslog {
namespace {

void read_bytes(const ReadTarget& target, std::string name, std::string bytes) {
  DecodedText decoded = decode_text(std::move(bytes), name, target.draft.legacy_encoding);
  if (decoded.warning) target.context.warn(*decoded.warning);
  const Source& source = target.draft.add_source(std::move(name), std::move(decoded.text));
  target.draft.memory.written.push_back(&source);
  SourceReader(target, source).read();
}

void add_to_model(Program& program, Database& database, const Context& context,
                  FunctionRef<void(const ReadTarget&)> read) {
  Draft draft(program, database);
  include_library(draft, "library(system)", system_library());
  read({draft, context});
  draft.commit();
}

// The same for every path to a file, until the file is rewritten.
std::string file_identity(const std::string& path, std::string_view bytes) {
  const std::unique_ptr<char, void (*)(void*)> real(realpath(path.c_str(), nullptr), std::free);
  return fmt::format("{}:{}", real ? real.get() : path, std::hash<std::string_view>()(bytes));
}

}  // namespace

// Reading a file twice would make each of its probabilistic facts two independent ones.
void include_file(const ReadTarget& target, const std::string& path, Span cited) {
  constexpr std::size_t kDeepest = 100;
  if (target.depth > kDeepest) {
    fail(cited, fmt::format("files may consult each other at most {} deep", kDeepest));
  }

  std::string bytes = read_file(path, cited, &target.context.budget);
  if (!target.draft.memory.included.insert(file_identity(path, bytes)).second) return;
  read_bytes({target.draft, target.context, target.depth + 1}, input_name(path), std::move(bytes));
}

void include_library(Draft& draft, const std::string& name, std::string text) {
  if (!draft.memory.included.insert(name).second) return;
  const Prefixes none;
  BodyBuilder bodies;
  bodies.know_aggregate();
  Parser parser(draft.add_source(name, std::move(text)), draft.terms(), none);
  while (const std::optional<Syntax> clause = parser.next_clause()) {
    const bool has_body = clause->is(":-", 2);
    draft.library.push_back({build_heads(
                                 has_body ? (*clause)[0] : *clause, [](Syntax) {}, [] {}),
                             has_body ? bodies.build((*clause)[1]) : Conjunction(),
                             clause->tree().variables, clause->where()});
  }
}

void read_program(Program& program, Database& database, std::string name, std::string text,
                  const Context& context) {
  add_to_model(program, database, context, [&](const ReadTarget& target) {
    read_bytes(target, std::move(name), std::move(text));
  });
}

void read_generated_rules(Program& program, Database& database, std::string name, std::string text,
                          const Context& context) {
  add_to_model(program, database, context, [&](const ReadTarget& target) {
    SourceReader(target, target.draft.add_source(std::move(name), std::move(text))).read();
  });
}

void read_program_file(Program& program, Database& database, const std::string& path,
                       const Context& context, const std::string& legacy_encoding) {
  add_to_model(program, database, context, [&](const ReadTarget& target) {
    target.draft.legacy_encoding = legacy_encoding;
    include_file(target, path, {});
  });
}

}  // namespace oddslog
