// Any bytes, read as a program, give clauses or an Error; and each fact that is read can be written
// so that it reads back.

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "base/text_encoding.h"
#include "language/program/reader.h"
#include "language/syntax/writer.h"

namespace oddslog {
namespace {

// An input must not make the reader open files. A relative path leads under /dev/null, to nothing.
bool may_name_a_file(std::string_view text) {
  const auto has = [&](std::string_view word) { return text.find(word) != text.npos; };
  return has("'/") || has("\"/") || has("`/");
}

void check_reads_back(Term term, TermStore& terms, const Context& context) {
  constexpr std::size_t kLongestText =
      500;  // Written flat, a longer term may be nested too deeply.
  const std::string written = term_text(terms, term);
  if (written.size() > kLongestText) return;
  Program program;
  Database copy;
  try {
    read_program(program, copy, "copy", "f((" + written + ")).", context);
    const FactTable* table = copy.find({copy.terms().atom("f"), 1});
    if (table != nullptr && term_text(copy.terms(), table->tuples()[0][0]) == written) return;
  } catch (const Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  std::fprintf(stderr, "does not read back: %s\n", written.c_str());
  std::abort();
}

void read_as_program(std::string bytes) {
  static const Context context({.threads = 1});
  Program program;
  Database database;
  try {
    std::string text = decode_text(std::move(bytes), "input").text;
    if (may_name_a_file(text)) return;
    read_program(program, database, "/dev/null/input", std::move(text), context);
  } catch (const Error&) {
    // The facts before the fault are still there to check.
  }
  for (const FactTable& table : database.tables()) {
    if (table.size() == 0 || table.signature().arity == 0) continue;
    check_reads_back(table.tuples()[0][0], database.terms(), context);
    break;
  }
}

}  // namespace
}  // namespace oddslog

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  oddslog::read_as_program({data, data + size});
  return 0;
}
