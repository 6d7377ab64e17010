#include "app/cli/help.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "app/cli/flags.h"

namespace oddslog::cli {
namespace {

constexpr const char* kIntroduction = R"(Usage: oddslog [OPTIONS] PROGRAM...
       oddslog MODE [OPTIONS] PROGRAM...

Computes the probabilities of the queries of a ProbLog program: exactly where that is affordable,
and otherwise within a guaranteed interval. The files form one program; - is standard input.

Modes (oddslog MODE --help describes each):
)";

constexpr const char* kFooter = R"(
Examples:
  oddslog alarm.pl -q alarm -e '\+earthquake'
  oddslog rules.pl --facts tables/ --format csv -o answers.csv
  oddslog --triples train.tsv --rules mined.txt --once -q 'lives_in(ada,_)' --best 10

Exit status: 0 on success, 1 for wrong input, 2 for wrong usage, 3 at a limit, 130 on Ctrl-C.
A limit or Ctrl-C still prints the answers found until then.
)";

std::string long_name(const Flag& flag) { return flag.names.substr(flag.names.rfind(',') + 1); }

// The flag's names, and its help wrapped beside them. Nothing for a flag without help.
std::string flag_lines(const Flag& flag) {
  constexpr std::size_t kIndent = 28;
  constexpr std::size_t kWidth = 100;
  if (flag.help.empty()) return {};
  std::string line = flag.names[1] == '-' ? "      " : fmt::format("  -{}, ", flag.names[1]);
  line += long_name(flag) + (flag.value.empty() ? "" : ' ' + flag.value);

  std::string out;
  const auto break_line = [&] { out += std::exchange(line, "") + '\n'; };
  if (line.size() >= kIndent) break_line();
  std::istringstream words(flag.help + (flag.is_repeatable ? ". Repeatable" : ""));
  for (std::string word; words >> word;) {
    if (line.size() + 1 + word.size() > kWidth) break_line();
    line.resize(std::max(line.size(), kIndent), ' ');
    line += ' ' + word;
  }
  break_line();
  return out;
}

std::string general_help(CommandLine& line) {
  std::string text = kIntroduction;
  for (const Mode& mode : modes()) text += fmt::format("  {:<9}{}\n", mode.name, mode.summary);
  for (const FlagGroup& group : common_flags(line)) {
    if (!group.title.empty()) text += fmt::format("\n{}:\n", group.title);
    for (const Flag& flag : group.flags) text += flag_lines(flag);
  }
  return text + kFooter;
}

std::string mode_help(const Mode& mode, CommandLine& line) {
  std::string text = fmt::format("{}\nOptions:\n", mode.usage);
  for (const Flag& flag : mode_flags(mode.action, line)) text += flag_lines(flag);
  for (FlagGroup& group : common_flags(line)) {
    for (Flag& flag : group.flags) {
      if (flag.names == "--format") flag.value = mode.formats;
      if (mode.flags.find(long_name(flag) + ' ') != mode.flags.npos) text += flag_lines(flag);
    }
  }
  return fmt::format(
      "{}\noddslog --help lists more options for data, limits and output.\n\n"
      "Examples:\n{}",
      text, mode.examples);
}

}  // namespace

std::string help_text(const Mode* mode) {
  CommandLine unused;
  return mode == nullptr ? general_help(unused) : mode_help(*mode, unused);
}

}  // namespace oddslog::cli
