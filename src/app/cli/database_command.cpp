#include "app/cli/database_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "oddslog/database.h"

namespace oddslog::cli {
namespace {

[[noreturn]] void reject_use(std::string message) {
  reject(std::move(message),
         "usage: oddslog db add|remove FILE [PROGRAM...] --facts ..., "
         "oddslog db info|check|compact FILE, or oddslog db export FILE FOLDER");
}

std::string info_text(const DatabaseInfo& info) {
  std::uint64_t facts = 0;
  std::size_t width = 0;
  for (const DatabaseInfo::Table& table : info.tables) {
    facts += table.facts;
    width = std::max(width, table.predicate.size());
  }
  std::string text = fmt::format(
      "version: {}\nbytes: {}\nsegments: {}\nconstants: {}\nfacts: {}\nremoved facts: {}\n"
      "graphs: {}\n\n",
      info.version, info.bytes, info.segments, info.constants, facts, info.removed_facts,
      info.graphs);
  for (const DatabaseInfo::Table& table : info.tables) {
    text += fmt::format("{:<{}}  {:>10}  {}\n", table.predicate, width, table.facts,
                        table.certain ? "certain" : "probabilistic");
  }
  return text;
}

}  // namespace

std::string run_database_command(const Invocation& invocation, const Listener& listener) {
  const std::vector<std::string>& operands = invocation.programs;
  if (operands.size() < 2) reject_use("oddslog db needs a verb and a file");
  if (!invocation.query.goals.empty() || !invocation.query.evidence.empty()) {
    reject_use("oddslog db answers no query");
  }
  if (!invocation.rules.empty()) reject_use("a database holds no mined rules");
  const std::string& verb = operands[0];
  const DatabaseFile file(operands[1], listener);
  const Options& options = invocation.options;
  const bool has_data = invocation.has_data();

  if (verb == "add" || verb == "remove") {
    if (!has_data) reject_use(fmt::format("db {} needs --facts, --triples or --graph", verb));
    const std::vector<std::string> programs(operands.begin() + 2, operands.end());
    const FactSources sources{programs, invocation.facts, invocation.triples, invocation.graphs,
                              invocation.load};
    verb == "add" ? file.add(sources, options) : file.remove(sources, options);
    return "";
  }
  if (verb != "info" && verb != "check" && verb != "compact" && verb != "export") {
    reject_use(fmt::format("there is no db {}", verb));
  }
  if (has_data || operands.size() != (verb == "export" ? 3 : 2)) {
    reject_use(
        fmt::format("db {} takes just a file{}", verb, verb == "export" ? " and a folder" : ""));
  }
  if (verb == "info") return info_text(file.info());
  if (verb == "check") {
    file.check(options);
    return "ok\n";
  }
  verb == "compact" ? file.compact(options) : file.export_tables(operands[2], options);
  return "";
}

}  // namespace oddslog::cli
