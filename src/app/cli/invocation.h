#pragma once

#include <optional>
#include <string>
#include <vector>

#include "oddslog/model.h"

namespace oddslog::cli {

enum class Action { kAnswer, kExplain, kDrawLineage, kGround, kPrintTransformed, kPrintNotice };

// What the command line asks for.
struct Invocation {
  Action action = Action::kAnswer;
  std::string notice;  // The help or the version.

  std::vector<std::string> programs;
  std::vector<std::string> facts;
  std::vector<std::string> graphs;
  std::vector<std::string> triples;
  std::vector<std::string> rules;
  bool once = false;
  LoadOptions load;
  Query query{.with_program_queries = true};
  Options options;

  Format format = Format::kText;
  std::size_t top = 3;
  std::string output;
  bool statistics = false;
  bool quiet = false;
};

// `words` lacks the command's name. Throws an Error of kind kUsage.
Invocation parse_command_line(std::vector<std::string> words);

}  // namespace oddslog::cli
