#include "app/cli/invocation.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <array>
#include <filesystem>

#include "app/cli/help.h"
#include "app/cli/mode_flags.h"

namespace oddslog::cli {
namespace {

constexpr const char* kSeeHelp = "oddslog --help lists the options";

[[noreturn]] void reject(std::string message, std::string hint = kSeeHelp) {
  throw Error(ErrorKind::kUsage, {.message = std::move(message), .hint = std::move(hint)});
}

Invocation notice(std::string text) {
  Invocation invocation;
  invocation.action = Action::kPrintNotice;
  invocation.notice = std::move(text);
  return invocation;
}

class FlagParser {
 public:
  FlagParser() : app_("", "oddslog") {
    set_up_help(app_);
    app_.allow_extras();
    app_.set_help_flag();
    app_.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    add_input_options();
    add_inference_options();
    add_output_options();
  }

  Invocation parse(std::vector<std::string> words) {
    take_mode(words);
    add_mode_options();
    add_problog_options();
    std::ranges::reverse(words);  // As CLI11 wants them.
    try {
      app_.parse(words);
    } catch (const CLI::CallForHelp&) {
      return notice(app_.help());
    } catch (const CLI::CallForVersion& version) {
      return notice(std::string(version.what()) + '\n');
    } catch (const CLI::ArgumentMismatch& error) {
      const std::string_view text = error.what();
      reject(text.ends_with("missing")
                 ? fmt::format("{} needs a value", text.substr(0, text.find(':')))
                 : error.what());
    } catch (const CLI::ParseError& error) {
      reject(error.what());
    }
    take_programs();
    settle_mode();
    settle_output();
    protect_inputs(invocation_.output, "-o");
    protect_inputs(invocation_.output_model, "-O");
    validate(invocation_.options);
    return invocation_;
  }

 private:
  void section(const char* title) { app_.option_defaults()->group(title); }

  // One value each time, so that a program may follow.
  void add_repeatable(const char* names, const char* value, std::vector<std::string>& values,
                      const std::string& help) {
    app_.add_option(names, values, help + ". Repeatable")
        ->type_name(value)
        ->allow_extra_args(false)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  void add_value(const std::string& names, std::string_view value, std::string_view help,
                 const std::function<void(const std::string&)>& use) {
    app_.add_option_function(names, use, std::string(help))->type_name(std::string(value));
  }

  void add_input_options() {
    section("Input");
    LoadOptions& load = invocation_.load;
    add_repeatable("-q,--query", "GOAL", invocation_.query.goals,
                   "A query besides the program's own, such as 'path(a,_)'");
    add_repeatable("-e,--evidence", "LITERAL", invocation_.query.evidence,
                   "Evidence besides the program's own, such as 'rain' or '\\+rain'");
    add_repeatable(
        "--facts", "PATH", invocation_.facts,
        "Facts from a table (.csv, .tsv or .facts, maybe .gz or .zst), from every table in a "
        "folder, from SQLite, or from a database (.odb). PREDICATE=FILE and PREDICATE/ARITY=FILE "
        "name the predicate");
    auto* header = app_.add_flag_callback(
        "--header", [&load] { load.header = true; }, "The first row of each table is a header");
    app_.add_flag_callback(
            "--no-header", [&load] { load.header = false; }, "The first row of each table is data")
        ->excludes(header);
    add_repeatable("--text", "PREDICATE:COLUMN", load.text,
                   "Keep a column, by name or number, as atoms even where it looks like numbers");
    add_repeatable("--columns", "PREDICATE:A,B,...", load.columns,
                   "Read only these columns, by name or number, in this order");
    add_value("--encoding", "NAME", "The encoding of text files that are not Unicode, as cp1251",
              [&load](const std::string& name) { load.encoding = name; });
    add_repeatable("--triples", "FILE", invocation_.triples,
                   "Facts relation(subject,object) from a table of subject, relation, object and "
                   "perhaps a probability");
    add_repeatable("--rules", "FILE", invocation_.rules,
                   "Mined rules as AMIE or AnyBURL writes them");
    app_.add_flag("--once", invocation_.once,
                  "The bodies of mined rules read only the given facts");
    add_repeatable("--graph", "FILE", invocation_.graphs,
                   "An RDF graph or ontology in N-Triples, N-Quads, Turtle, TriG or RDF/XML");
    add_value("--confidence-property", "IRI",
              "The property that gives a reified triple its probability",
              [&load](const std::string& iri) { load.confidence_property = iri; });
    app_.add_flag("--list-skipped-axioms", load.list_skipped_axioms,
                  "Warn of each axiom that does not become a rule");
  }

  void add_inference_options() {
    section("Inference and limits");
    for (const OptionInfo& option : option_table()) {
      const std::string letter = option.letter != 0 ? fmt::format("-{},", option.letter) : "";
      add_value(fmt::format("{}--{}", letter, option.name), option.value, option.help,
                [this, &option](const std::string& value) {
                  set_option(invocation_.options, option.name, value);
                });
    }
  }

  void add_output_options() {
    section("Output");
    add_value(
        "--format", "text|prolog|json|csv|tsv",
        "Default text. explain and ground have text, and dot for the lineage as a Graphviz graph",
        [this](const std::string& name) { format_ = name; });
    add_value("-o,--output", "FILE", "Write to FILE, which appears whole or not at all",
              [this](const std::string& path) {
                if (path.empty()) reject("--output needs a file name");
                invocation_.output = path;
              });
    add_value("--top", "N", "For explain: proofs for each answer (default 3)",
              [this](const std::string& text) { set_top(text); });
    app_.add_flag("--print-transformed", transformed_,
                  "Print the program after the magic-set transformation, and stop");
    app_.add_flag("--stats", invocation_.statistics,
                  "Report on standard error what each phase took and made");
    app_.add_flag("--quiet", invocation_.quiet, "No progress or warnings");
    app_.set_help_flag("-h,--help", "Print this help");
    app_.set_version_flag("--version", fmt::format("oddslog {}", version()), "Print the version");
  }

  void add_mode_options() {
    for (const ModeFlag& flag : mode_flags(invocation_)) {
      section(*flag.help == '\0' ? "" : "This mode");
      if (*flag.value != '\0') {
        add_value(flag.names, flag.value, flag.help, flag.set);
      } else {
        app_.add_flag_callback(
            flag.names, [set = flag.set] { set({}); }, flag.help);
      }
    }
  }

  void add_problog_options() {
    section("");  // Left out of the help.
    app_.add_flag("-v,--verbose", invocation_.statistics);
    app_.add_flag(
        "--combine,--logspace,--nologspace,--propagate-evidence,--dont-propagate-evidence,"
        "--propagate-weights,--debug,-T,--full-trace,--any-order,--hide-builtins,--compact");
    if (invocation_.action != Action::kLearn) app_.add_flag("-d");
    app_.add_option("--recursion-limit");

    const auto lacking = [](const char* name, const char* hint) {
      return [=](auto&&...) { reject(fmt::format("ProbLog's {} is not supported", name), hint); };
    };
    for (const char* name :
         {"--symbolic", "--trace", "--web", "--break-cycles", "--transform-nnf", "--keep-all",
          "--keep-duplicates", "--noninterpretable", "--minpe", "--strip-tag"}) {
      app_.add_flag_callback(name, lacking(name, kSeeHelp));
    }
    app_.add_flag_callback("--profile", lacking("--profile", "--stats shows where the time goes"));
    add_value("--logger", "", "", lacking("--logger", "use --stats"));
    add_value("--profile-level", "", "", lacking("--profile-level", "use --stats"));
    add_value("--compile-timeout", "", "", lacking("--compile-timeout", "use --effort"));
    add_value("-a,--arg", "", "", lacking("--arg", "pass values as facts, or with --query"));
    add_value("-L,--library", "", "", lacking("--library", "name the library as a PROGRAM"));
  }

  void take_mode(std::vector<std::string>& words) {
    constexpr auto kLacking =
        std::to_array<std::string_view>({"bn", "install", "shell", "time", "unittest", "web"});
    constexpr auto kModes = std::to_array<std::pair<std::string_view, Action>>({
        {"explain", Action::kExplain},
        {"ground", Action::kGround},
        {"mpe", Action::kMpe},
        {"map", Action::kMap},
        {"dt", Action::kDecide},
        {"lfi", Action::kLearn},
        {"sample", Action::kSample},
        {"db", Action::kDatabase},
    });
    if (words.empty()) return;
    const std::string mode = words.front();
    if (std::ranges::count(kLacking, mode) > 0) {
      reject(fmt::format("ProbLog's mode '{}' is not supported", mode),
             fmt::format("oddslog --help lists the modes; a file of that name is ./{}", mode));
    }
    const auto* const found =
        std::ranges::find(kModes, mode, [](const auto& entry) { return entry.first; });
    if (found == kModes.end()) return;
    invocation_.action = found->second;
    words.erase(words.begin());
  }

  void take_programs() {
    bool only_files = false;
    for (const std::string& word : app_.remaining()) {
      if (only_files || word == "-" || !word.starts_with('-')) {
        invocation_.programs.push_back(word);
      } else if (word == "--") {
        only_files = true;
      } else {
        reject(fmt::format("there is no option {}", word));
      }
    }
    if (invocation_.once && invocation_.rules.empty()) reject("--once is only for --rules");
    if (invocation_.action == Action::kDatabase) return;
    const bool has_data =
        !invocation_.facts.empty() || !invocation_.graphs.empty() || !invocation_.triples.empty();
    if (invocation_.programs.empty() && !(has_data && !invocation_.query.goals.empty())) {
      reject("no program was given", "usage: oddslog [OPTIONS] PROGRAM...; see oddslog --help");
    }
  }

  void set_top(const std::string& text) {
    if (invocation_.action != Action::kExplain) reject("--top is only for oddslog explain");
    if (text.starts_with('-') || !CLI::detail::lexical_cast(text, invocation_.top)) {
      reject(fmt::format("--top needs a whole number, 0 or more, not '{}'", text), "");
    }
  }

  void settle_mode() {
    SampleOptions& sampling = invocation_.sampling;
    sampling.n = invocation_.samples.value_or(sampling.estimate ? 100'000 : 1);
    if (invocation_.action != Action::kLearn) return;
    std::vector<std::string>& files = invocation_.programs;
    if (files.size() < 2) reject("lfi needs examples", "usage: oddslog lfi PROGRAM EXAMPLES...");
    if (!invocation_.query.goals.empty() || !invocation_.query.evidence.empty()) {
      reject("lfi takes neither --query nor --evidence", "observations belong in the examples");
    }
    invocation_.examples.files.assign(files.begin() + 1, files.end());
    files.resize(1);
  }

  void settle_output() {
    Action& action = invocation_.action;
    if (transformed_) {
      if (action != Action::kAnswer) reject("--print-transformed does not go with a mode");
      action = Action::kPrintTransformed;
    }
    if (format_ == "text") return;
    if (action == Action::kAnswer ||
        (action == Action::kSample && !invocation_.sampling.estimate)) {
      invocation_.format = parse_format(format_);
    } else if (action >= Action::kMpe) {
      if (format_ != "json")
        reject(fmt::format("this mode cannot print '{}'", format_), "it prints text or json");
      invocation_.format = Format::kJson;
    } else if (format_ == "dot" && action != Action::kPrintTransformed) {
      action = Action::kDrawLineage;
    } else if (action == Action::kExplain || (format_ != "pl" && format_ != "prolog")) {
      reject(fmt::format("this mode cannot print '{}'", format_),
             "explain and ground print text or dot");
    }
  }

  void protect_inputs(const std::string& output, std::string_view flag) const {
    const auto is_output = [&](const std::string& path) {
      std::error_code missing;
      return std::filesystem::is_regular_file(path, missing) &&
             std::filesystem::equivalent(path, output, missing);
    };
    for (const auto* inputs :
         {&invocation_.programs, &invocation_.facts, &invocation_.graphs,
          &invocation_.examples.files, &invocation_.triples, &invocation_.rules}) {
      for (const std::string& input : *inputs) {
        if (!is_output(input) && !is_output(input.substr(input.find('=') + 1))) continue;
        reject(fmt::format("the output would replace the input {}", output),
               fmt::format("give {} another file", flag));
      }
    }
  }

  CLI::App app_;
  Invocation invocation_;
  std::string format_ = "text";
  bool transformed_ = false;
};

}  // namespace

Invocation parse_command_line(std::vector<std::string> words) {
  return FlagParser().parse(std::move(words));
}

}  // namespace oddslog::cli
