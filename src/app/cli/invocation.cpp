#include "app/cli/invocation.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "app/cli/flags.h"
#include "app/cli/help.h"
#include "app/cli/modes.h"
#include "base/near_name.h"

namespace oddslog::cli {
namespace {

// Removes the mode from the words, if they begin with one.
const Mode* take_mode(std::vector<std::string>& words) {
  constexpr auto kLacking =
      std::to_array<std::string_view>({"bn", "install", "shell", "time", "unittest", "web"});
  if (words.empty()) return nullptr;
  if (std::ranges::count(kLacking, words.front()) > 0) {
    reject(
        fmt::format("ProbLog's mode '{}' is not supported", words.front()),
        fmt::format("oddslog --help lists the modes; a file of that name is ./{}", words.front()));
  }
  const Mode* const mode = find_mode(words.front());
  if (mode != nullptr) words.erase(words.begin());
  return mode;
}

void add_flag(CLI::App& app, const Flag& flag) {
  if (flag.value.empty()) {
    app.add_flag_callback(flag.names, [set = flag.set] { set({}); });
  } else if (flag.is_repeatable) {
    const auto set_each = [set = flag.set](const std::vector<std::string>& values) {
      std::ranges::for_each(values, set);
    };
    // One value each time, so that a program may follow.
    app.add_option_function<std::vector<std::string>>(flag.names, set_each)
        ->allow_extra_args(false)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  } else {
    app.add_option_function<std::string>(flag.names, flag.set);
  }
}

// Sets the flags that it knows, and returns the other words.
std::vector<std::string> take_flags(std::vector<std::string> words, CommandLine& line) {
  CLI::App app;
  app.allow_extras();
  app.set_help_flag();
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  for (const FlagGroup& group : common_flags(line)) {
    for (const Flag& flag : group.flags) add_flag(app, flag);
  }
  for (const Flag& flag : mode_flags(line.invocation.action, line)) add_flag(app, flag);
  std::ranges::reverse(words);  // As CLI11 wants them.
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    const std::string_view text = error.what();
    reject(text.ends_with("missing")
               ? fmt::format("{} needs a value", text.substr(0, text.find(':')))
               : error.what(),
           kSeeHelp);
  }
  return app.remaining();
}

[[noreturn]] void reject_flag(const std::string& word) {
  const std::string name = word.substr(0, word.find('='));
  CommandLine unused;
  std::string owners;
  for (const Mode& mode : modes()) {
    for (const Flag& flag : mode_flags(mode.action, unused)) {
      if (std::ranges::count(CLI::detail::split(flag.names, ','), name) == 0) continue;
      owners.append(owners.empty() ? "oddslog " : " or ") += mode.name;
    }
  }
  if (!owners.empty()) reject(fmt::format("{} is only for {}", name, owners));
  std::string hint = kSeeHelp;
  for (const FlagGroup& group : common_flags(unused)) {
    for (const Flag& flag : group.flags) {
      const std::string known = flag.names.substr(flag.names.rfind(',') + 1);
      if (!flag.help.empty() && is_near_name(known, name)) hint = "did you mean " + known + '?';
    }
  }
  reject(fmt::format("there is no option {}", word), hint);
}

void take_operands(const std::vector<std::string>& words, Invocation& invocation) {
  bool only_files = false;
  for (const std::string& word : words) {
    if (only_files || word == "-" || !word.starts_with('-')) {
      invocation.programs.push_back(word);
    } else if (word == "--") {
      only_files = true;
    } else {
      reject_flag(word);
    }
  }
}

void settle_input(Invocation& invocation) {
  std::vector<std::string>& files = invocation.programs;
  const Query& query = invocation.query;
  if (invocation.once && invocation.rules.empty()) reject("--once is only for --rules");
  const bool lists_answers =
      invocation.action == Action::kAnswer || invocation.action == Action::kExplain;
  if (!lists_answers && (invocation.options.best || invocation.options.above)) {
    reject("--best and --above select answers, which this mode does not list");
  }
  if (invocation.action == Action::kDatabase) return;
  if (files.empty() && !(invocation.has_data() && !query.goals.empty())) {
    reject("no program was given", invocation.has_data()
                                       ? "to ask about the data alone, give --query"
                                       : "usage: oddslog [OPTIONS] PROGRAM...; see oddslog --help");
  }
  for (const std::string& file : files) {
    std::error_code missing;
    if (find_mode(file) == nullptr || std::filesystem::exists(file, missing)) continue;
    reject(fmt::format("the mode {} must come first", file),
           fmt::format("usage: oddslog {} [OPTIONS] PROGRAM...", file));
  }
  if (invocation.action != Action::kLearn) return;
  if (files.size() < 2) reject("lfi needs examples", "usage: oddslog lfi PROGRAM EXAMPLES...");
  if (!query.goals.empty() || !query.evidence.empty()) {
    reject("lfi takes neither --query nor --evidence", "observations belong in the examples");
  }
  invocation.examples.files.assign(files.begin() + 1, files.end());
  files.resize(1);
}

void settle_output(CommandLine& line) {
  Invocation& invocation = line.invocation;
  Action& action = invocation.action;
  const std::string& format = line.format;
  const auto refuse = [&](const char* hint) {
    reject(fmt::format("this mode cannot print '{}'", format), hint);
  };
  if (line.transformed) {
    if (action != Action::kAnswer) reject("--print-transformed does not go with a mode");
    action = Action::kPrintTransformed;
  }
  invocation.sampling.n = line.samples.value_or(invocation.sampling.estimate ? 100'000 : 1);
  if (format == "text") return;
  if (action == Action::kAnswer || (action == Action::kSample && !invocation.sampling.estimate)) {
    invocation.format = parse_format(format);
  } else if (action == Action::kDatabase) {
    refuse("db prints only text");
  } else if (action >= Action::kMpe) {
    if (format != "json") refuse("it prints text or json");
    invocation.format = Format::kJson;
  } else if (format == "dot" && action != Action::kPrintTransformed) {
    action = Action::kDrawLineage;
  } else if (action == Action::kExplain || (format != "pl" && format != "prolog")) {
    refuse("explain and ground print text or dot");
  }
}

void protect_inputs(const Invocation& invocation, const std::string& output,
                    std::string_view flag) {
  const auto is_output = [&](const std::string& path) {
    std::error_code missing;
    return std::filesystem::is_regular_file(path, missing) &&
           std::filesystem::equivalent(path, output, missing);
  };
  for (const auto* inputs : {&invocation.programs, &invocation.facts, &invocation.graphs,
                             &invocation.examples.files, &invocation.triples, &invocation.rules}) {
    for (const std::string& input : *inputs) {
      if (!is_output(input) && !is_output(input.substr(input.find('=') + 1))) continue;
      reject(fmt::format("the output would replace the input {}", output),
             fmt::format("give {} another file", flag));
    }
  }
}

}  // namespace

void reject(std::string message, std::string hint) {
  throw Error(ErrorKind::kUsage, {.message = std::move(message), .hint = std::move(hint)});
}

Invocation parse_command_line(std::vector<std::string> words) {
  CommandLine line;
  Invocation& invocation = line.invocation;
  const Mode* const mode = take_mode(words);
  if (mode != nullptr) invocation.action = mode->action;
  const std::vector<std::string> operands = take_flags(std::move(words), line);
  if (line.help || line.version) {
    Invocation notice;
    notice.action = Action::kPrintNotice;
    notice.notice = line.version ? fmt::format("oddslog {}\n", version()) : help_text(mode);
    return notice;
  }
  take_operands(operands, invocation);
  settle_input(invocation);
  settle_output(line);
  protect_inputs(invocation, invocation.output, "-o");
  protect_inputs(invocation, invocation.output_model, "-O");
  validate(invocation.options);
  return invocation;
}

}  // namespace oddslog::cli
