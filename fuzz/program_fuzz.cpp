// Any bytes, read as a program, give clauses or an Error; each fact that is read can be written so
// that it reads back; and the clauses give a sound lineage or an Error. The same bytes give mined
// rules or an Error.

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string>

#include "app/engine/session.h"
#include "base/text_encoding.h"
#include "language/program/reader.h"
#include "language/syntax/writer.h"
#include "load/mined/rule_syntax.h"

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

void check_literals(const Problem& problem) {
  const Lineage& lineage = problem.lineage;
  for (const auto literals :
       {std::span<const Literal>(lineage.literals), {problem.queries}, {problem.evidence}}) {
    for (const Literal literal : literals) {
      const bool exists = literal.is_choice() ? raw(literal.choice()) < lineage.choice_count()
                                              : raw(literal.atom()) < lineage.atom_count();
      if (!exists) std::abort();
    }
  }
}

// With the rules reshaped, as for an answer, and as written, as for a proof.
void ground(Session& session) {
  if (session.program.queries.empty()) return;
  for (const bool certain_atoms : {false, true}) {
    const Call call({.timeout = 0.2, .memory = 1 << 30, .grounding_limit = 200, .threads = 1});
    try {
      check_literals(session.ground({}, certain_atoms, call).problem);
      session.rewritten({}, call);
    } catch (const Error&) {
      return;
    }
  }
}

void read_as_mined_rules(std::string text) {
  const Source source("input", std::move(text));
  try {
    for (MinedRuleReader reader(source); reader.next();) {
    }
  } catch (const Error&) {
    return;
  }
}

void read_as_program(std::string bytes) {
  static const Context context({.threads = 1});
  Session session;
  Database& database = session.database;
  try {
    std::string text = decode_text(std::move(bytes), "input").text;
    read_as_mined_rules(text);
    if (may_name_a_file(text)) return;
    read_program(session.program, database, "/dev/null/input", std::move(text), context);
    ground(session);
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
