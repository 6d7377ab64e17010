#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "oddslog/model.h"

namespace oddslog::cli {

enum class Action {
  kAnswer,
  kExplain,
  kDrawLineage,
  kGround,
  kPrintTransformed,
  kPrintNotice,
  kDatabase,
  // The modes whose result is text or JSON.
  kMpe,
  kMap,
  kDecide,
  kLearn,
  kSample
};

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

  Examples examples;
  LearnOptions learning;
  std::string output_model;
  SampleOptions sampling;

  Format format = Format::kText;
  std::size_t top = 3;
  std::string output;
  bool statistics = false;
  bool quiet = false;

  [[nodiscard]] bool has_data() const {
    return !facts.empty() || !graphs.empty() || !triples.empty();
  }
};

inline constexpr const char* kSeeHelp = "oddslog --help lists the options";

// Throws an Error of kind kUsage.
[[noreturn]] void reject(std::string message, std::string hint = {});

// `words` lacks the command's name. Throws an Error of kind kUsage.
Invocation parse_command_line(std::vector<std::string> words);

}  // namespace oddslog::cli
