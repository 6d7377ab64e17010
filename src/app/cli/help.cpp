#include "app/cli/help.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <sstream>
#include <utility>

namespace oddslog::cli {

namespace {

constexpr const char* kSummary =
    "Computes the probabilities of the queries of a ProbLog program: exactly where that is\n"
    "affordable, and else within a guaranteed interval.\n";

constexpr const char* kUsage =
    "Usage: oddslog [OPTIONS] PROGRAM...          print the answers\n"
    "       oddslog explain [OPTIONS] PROGRAM...  print their most probable proofs\n"
    "       oddslog ground [OPTIONS] PROGRAM...   print the relevant ground program\n"
    "       oddslog db add|remove FILE.odb [PROGRAM...] --facts ...   change a database\n"
    "       oddslog db info|check|compact FILE.odb\n"
    "       oddslog db export FILE.odb FOLDER\n"
    "       oddslog mpe [OPTIONS] PROGRAM...      find the likeliest explanation of the evidence\n"
    "       oddslog map [OPTIONS] PROGRAM...      find the likeliest joint values of the queries\n"
    "       oddslog dt [OPTIONS] PROGRAM...       find the decisions of greatest expected utility\n"
    "       oddslog sample [OPTIONS] PROGRAM...   draw worlds, given the evidence\n"
    "       oddslog lfi [OPTIONS] PROGRAM EXAMPLES...  learn the t(_) probabilities\n\n"
    "The files form one program; - is standard input. MODE --help adds the flags of a mode.\n";

constexpr const char* kFooter =
    "Examples:\n"
    "  oddslog alarm.pl -q alarm -e '\\+earthquake'\n"
    "  oddslog rules.pl --facts tables/ --format csv -o answers.csv\n"
    "  oddslog explain network.pl --format dot | dot -Tsvg > lineage.svg\n\n"
    "Exit status: 0 on success, 1 for wrong input, 2 for wrong usage, 3 at a limit, 130 on "
    "Ctrl-C.\n"
    "A limit or Ctrl-C still prints the answers found until then.";

// CLI11's own layout does not wrap long descriptions.
class HelpLayout : public CLI::Formatter {
 public:
  std::string make_usage(const CLI::App* /*app*/, std::string /*name*/) const override {
    return kUsage;
  }

  std::string make_option(const CLI::Option* option, bool /*positional*/) const override {
    constexpr std::size_t kIndent = 28;
    constexpr std::size_t kWidth = 100;
    const auto& letters = option->get_snames();
    std::string line = letters.empty() ? "      " : fmt::format("  -{}, ", letters.front());
    line += "--" + option->get_lnames().front();
    if (option->get_expected_min() > 0) line += ' ' + option->get_type_name();

    std::string out;
    const auto break_line = [&] { out += std::exchange(line, "") + '\n'; };
    if (line.size() >= kIndent) break_line();
    std::istringstream words(option->get_description());
    for (std::string word; words >> word;) {
      if (line.size() + 1 + word.size() > kWidth) break_line();
      line.resize(std::max(line.size(), kIndent), ' ');
      line += ' ' + word;
    }
    break_line();
    return out;
  }
};

}  // namespace

void set_up_help(CLI::App& app) {
  app.description(kSummary);
  app.formatter(std::make_shared<HelpLayout>());
  app.footer(kFooter);
}

}  // namespace oddslog::cli
