#include "app/cli/flags.h"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <string_view>
#include <type_traits>
#include <utility>

namespace oddslog::cli {
namespace {

template <typename Number, typename Target>
Flag number_flag(const char* names, const char* value, const char* help, Target& target) {
  const auto set = [names, &target](const std::string& text) {
    Number number{};
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault != std::errc() || end != text.data() + text.size()) {
      const std::string_view all = names;
      reject(fmt::format("{} needs {}, not '{}'", all.substr(0, all.find(',')),
                         std::is_integral_v<Number> ? "a whole number, 0 or more" : "a number",
                         text));
    }
    target = number;
  };
  return {names, value, help, set};
}

Flag text_flag(const char* names, const char* value, const char* help, std::string& target) {
  return {names, value, help, [&target](const std::string& text) { target = text; }};
}

Flag file_flag(const char* names, const char* help, std::string& target) {
  const auto set = [names, &target](const std::string& path) {
    const std::string_view all = names;
    if (path.empty()) reject(fmt::format("{} needs a file name", all.substr(all.find(',') + 1)));
    target = path;
  };
  return {names, "FILE", help, set};
}

Flag list_flag(const char* names, const char* value, const char* help,
               std::vector<std::string>& target) {
  return {names, value, help, [&target](const std::string& text) { target.push_back(text); }, true};
}

Flag plain_flag(const char* names, const char* help, bool& target, bool value = true) {
  return {names, "", help, [&target, value](const std::string&) { target = value; }};
}

Flag idle_flag(const char* names, const char* value = "") {
  return {names, value, "", [](const std::string&) {}};
}

Flag lacking_flag(const char* names, const char* value = "", const char* hint = kSeeHelp) {
  const auto refuse = [names, hint](const std::string&) {
    const std::string_view all = names;
    reject(fmt::format("ProbLog's {} is not supported", all.substr(all.find(',') + 1)), hint);
  };
  return {names, value, "", refuse};
}

Flag header_flag(const char* name, const char* help, std::optional<bool>& target, bool value) {
  const auto set = [&target, value](const std::string&) {
    if (target == !value) reject("--header and --no-header do not go together");
    target = value;
  };
  return {name, "", help, set};
}

Flag option_flag(std::string names, const OptionInfo& option, Options& options) {
  return {std::move(names), std::string(option.value), std::string(option.help),
          [&options, &option](const std::string& text) { set_option(options, option.name, text); }};
}

Flag seed_flag(Options& options) {
  return {"-s", "N", "",
          [&options](const std::string& text) { set_option(options, "seed", text); }};
}

Flag search_flag(Options& options) {
  const auto set = [&options](const std::string& name) {
    if (name != "local" && name != "exhaustive") {
      reject(fmt::format("--search needs local or exhaustive, not '{}'", name));
    }
    if (name == "local") options.effort = 0;
  };
  return {"-s,--search", "local|exhaustive",
          "local is the same as --effort 0: it stops after a local search", set};
}

std::vector<Flag> question_flags(Query& query) {
  return {
      list_flag("-q,--query", "GOAL", "A query besides the program's own, as 'path(a,_)'",
                query.goals),
      list_flag("-e,--evidence", "LITERAL", "An observation, as 'rain' or '\\+rain'",
                query.evidence),
  };
}

std::vector<Flag> table_flags(Invocation& invocation) {
  LoadOptions& load = invocation.load;
  return {
      list_flag("--facts", "PATH",
                "Facts from a table (.csv, .tsv or .facts, maybe .gz or .zst), from every table in "
                "a folder, from SQLite, or from a database (.odb). PREDICATE=FILE and "
                "PREDICATE/ARITY=FILE name the predicate",
                invocation.facts),
      header_flag("--header", "The first row of each table is a header", load.header, true),
      header_flag("--no-header", "The first row of each table is data", load.header, false),
      list_flag("--text", "PREDICATE:COLUMN",
                "Keep a column, by name or number, as atoms and not numbers", load.text),
      list_flag("--columns", "PREDICATE:A,B,...",
                "Read only these columns, by name or number, in this order", load.columns),
      text_flag("--encoding", "NAME", "The encoding of text files that are not Unicode, as cp1251",
                load.encoding),
  };
}

std::vector<Flag> graph_flags(Invocation& invocation) {
  return {
      list_flag("--triples", "FILE",
                "Facts relation(subject,object) from a table of subject, relation, object and "
                "perhaps a probability",
                invocation.triples),
      list_flag("--rules", "FILE", "Mined rules, as AMIE or AnyBURL writes them", invocation.rules),
      plain_flag("--once", "Mined rules read only the given facts, not each other's results",
                 invocation.once),
      list_flag("--graph", "FILE",
                "An RDF graph or OWL ontology in N-Triples, N-Quads, Turtle, TriG or RDF/XML",
                invocation.graphs),
      text_flag("--confidence-property", "IRI",
                "The property that gives a reified or quoted triple its probability",
                invocation.load.confidence_property),
      plain_flag("--list-skipped-axioms", "Warn of each axiom that does not become a rule",
                 invocation.load.list_skipped_axioms),
  };
}

std::vector<Flag> output_flags(CommandLine& line) {
  Invocation& invocation = line.invocation;
  return {
      text_flag("--format", "text|prolog|json|csv|tsv", "The format of the output (default text)",
                line.format),
      file_flag("-o,--output", "Write to FILE, which appears whole or not at all",
                invocation.output),
      plain_flag("--print-transformed",
                 "Print the program after the magic-set transformation, and stop",
                 line.transformed),
      plain_flag("--stats", "Report on standard error what each phase took and made",
                 invocation.statistics),
      plain_flag("--quiet", "No progress or warnings", invocation.quiet),
      plain_flag("-h,--help", "Print this help", line.help),
      plain_flag("--version", "Print the version", line.version),
  };
}

std::vector<Flag> problog_flags(Invocation& invocation) {
  std::vector<Flag> flags = {
      plain_flag("-v,--verbose", "", invocation.statistics),
      idle_flag("--combine,--logspace,--nologspace,--propagate-evidence,--dont-propagate-evidence,"
                "--propagate-weights,--debug,-T,--full-trace,--any-order,--hide-builtins,"
                "--compact"),
      idle_flag("--recursion-limit", "N"),
      lacking_flag("--profile", "", "--stats shows where the time goes"),
      lacking_flag("--logger", "NAME", "use --stats"),
      lacking_flag("--profile-level", "N", "use --stats"),
      lacking_flag("--compile-timeout", "SECONDS", "use --effort"),
      lacking_flag("-a,--arg", "VALUE", "pass values as facts, or with --query"),
      lacking_flag("-L,--library", "FILE", "name the library as a PROGRAM"),
  };
  for (const char* name :
       {"--symbolic", "--trace", "--web", "--break-cycles", "--transform-nnf", "--keep-all",
        "--keep-duplicates", "--noninterpretable", "--minpe", "--strip-tag"}) {
    flags.push_back(lacking_flag(name));
  }
  if (invocation.action != Action::kLearn) flags.push_back(idle_flag("-d"));
  return flags;
}

std::vector<Flag> learning_flags(Invocation& invocation) {
  LearnOptions& how = invocation.learning;
  return {
      file_flag("-O,--output-model", "Write the program with its learned probabilities to FILE",
                invocation.output_model),
      number_flag<std::size_t>("-n,--max-iter", "N", "The most iterations (default 10000)",
                               how.max_iter),
      number_flag<double>("-d,--min-improv", "GAIN",
                          "Stop when the log-likelihood gains no more than this (default 1e-10)",
                          how.min_improv),
      number_flag<std::size_t>("--restarts", "N", "Try N more random starts, and keep the best",
                               how.restarts),
      number_flag<double>("--pseudo-count", "C",
                          "Count each outcome as if it were seen C more times", how.pseudo_count),
      number_flag<double>("-l,--leak-probabilities", "P",
                          "Add a fact of probability P for each atom that is observed true",
                          how.leak_probabilities),
      plain_flag("--normalize", "A disjunction with several t(_) always chooses a head (default)",
                 how.normalize),
      plain_flag("--nonormalize", "Such a disjunction may choose no head", how.normalize, false),
      seed_flag(invocation.options),
  };
}

std::vector<Flag> sampling_flags(CommandLine& line) {
  SampleOptions& how = line.invocation.sampling;
  return {
      number_flag<std::size_t>("-N,-n,--samples", "N",
                               "Worlds to draw (default 1; with --estimate, 100000)", line.samples),
      plain_flag("--with-facts", "List the choices too", how.with_facts),
      plain_flag("--with-probability", "Give the probability of each world's choices",
                 how.with_probability),
      plain_flag("--as-evidence", "Write each world as an example for lfi", how.as_evidence),
      plain_flag("--oneline", "One line for each world", how.oneline),
      plain_flag("--estimate", "Print only the share of the worlds in which each query holds",
                 how.estimate),
      seed_flag(line.invocation.options),
      idle_flag("--progress"),
  };
}

// The library's options, in its order. Each of these begins a group.
void add_option_groups(Options& options, std::vector<FlagGroup>& groups) {
  constexpr auto kTitles = std::to_array<std::pair<std::string_view, const char*>>({
      {"method", "Accuracy"},
      {"best", "The list of answers"},
      {"timeout", "Limits"},
      {"knowledge", "For experiments"},
  });
  for (const OptionInfo& option : option_table()) {
    for (const auto& [first, title] : kTitles) {
      if (first == option.name) groups.push_back({title});
    }
    const std::string letter = option.letter != 0 ? fmt::format("-{},", option.letter) : "";
    groups.back().flags.push_back(
        option_flag(fmt::format("{}--{}", letter, option.name), option, options));
  }
}

}  // namespace

std::vector<FlagGroup> common_flags(CommandLine& line) {
  Invocation& invocation = line.invocation;
  std::vector<FlagGroup> groups;
  groups.push_back({"The question", question_flags(invocation.query)});
  groups.push_back({"Tables", table_flags(invocation)});
  groups.push_back({"Knowledge graphs and ontologies", graph_flags(invocation)});
  add_option_groups(invocation.options, groups);
  groups.push_back({"Output", output_flags(line)});
  groups.push_back({"", problog_flags(invocation)});
  return groups;
}

std::vector<Flag> mode_flags(Action mode, CommandLine& line) {
  Invocation& invocation = line.invocation;
  switch (mode) {
    case Action::kExplain:
      return {number_flag<std::size_t>("--top", "N", "Proofs for each answer (default 3)",
                                       invocation.top)};
    case Action::kLearn:
      return learning_flags(invocation);
    case Action::kSample:
      return sampling_flags(line);
    case Action::kMap:
    case Action::kDecide:
      return {search_flag(invocation.options)};
    case Action::kMpe:
      return {idle_flag("--full,--use-maxsat,--use-semiring"), idle_flag("--solver", "NAME")};
    default:
      return {};
  }
}

}  // namespace oddslog::cli
