#include "app/cli/mode_flags.h"

#include <fmt/core.h>

#include <charconv>
#include <type_traits>

namespace oddslog::cli {
namespace {

template <typename Number, typename Target>
ModeFlag number_flag(const char* names, const char* value, const char* help, Target& target) {
  const auto set = [names, &target](const std::string& text) {
    Number number{};
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault != std::errc() || end != text.data() + text.size()) {
      const std::string_view all = names;
      throw Error(ErrorKind::kUsage,
                  {fmt::format("{} needs {}, not '{}'", all.substr(0, all.find(',')),
                               std::is_integral_v<Number> ? "a whole number" : "a number", text)});
    }
    target = number;
  };
  return {names, value, help, set};
}

ModeFlag plain_flag(const char* names, const char* help, bool& target, bool value = true) {
  return {names, "", help, [&target, value](const std::string&) { target = value; }};
}

ModeFlag idle_flag(const char* names, const char* value = "") {
  return {names, value, "", [](const std::string&) {}};
}

ModeFlag seed_flag(Options& options) {
  return {"-s", "N", "",
          [&options](const std::string& text) { set_option(options, "seed", text); }};
}

std::vector<ModeFlag> learning_flags(Invocation& invocation) {
  LearnOptions& how = invocation.learning;
  return {
      number_flag<std::size_t>("-n,--max-iter", "N", "The most iterations (default 10000)",
                               how.max_iter),
      number_flag<double>("-d,--min-improv", "GAIN",
                          "Stop when the log-likelihood gains no more than this (default 1e-10)",
                          how.min_improv),
      {"-O,--output-model", "FILE", "Write the program with its learned probabilities to FILE",
       [&invocation](const std::string& path) { invocation.output_model = path; }},
      number_flag<double>("-l,--leak-probabilities", "P",
                          "Add a fact of probability P for each atom that is observed true",
                          how.leak_probabilities),
      plain_flag("--normalize", "A disjunction with several t(_) always chooses a head (default)",
                 how.normalize),
      plain_flag("--nonormalize", "It may choose none", how.normalize, false),
      number_flag<std::size_t>("--restarts", "N", "Try N more random starts, and keep the best",
                               how.restarts),
      number_flag<double>("--pseudo-count", "C",
                          "Count each outcome as if it were seen C more times", how.pseudo_count),
      seed_flag(invocation.options),
  };
}

std::vector<ModeFlag> sampling_flags(Invocation& invocation) {
  SampleOptions& how = invocation.sampling;
  return {
      number_flag<std::size_t>("-N,-n,--samples", "N",
                               "Worlds to draw (default 1; with --estimate, 100000)",
                               invocation.samples),
      plain_flag("--with-facts", "List the choices too", how.with_facts),
      plain_flag("--with-probability", "Give the probability of each world's choices",
                 how.with_probability),
      plain_flag("--as-evidence", "Write each world as an example for lfi", how.as_evidence),
      plain_flag("--oneline", "One line for each world", how.oneline),
      plain_flag("--estimate", "Print only the share of the worlds in which each query holds",
                 how.estimate),
      seed_flag(invocation.options),
      idle_flag("--progress"),
  };
}

ModeFlag search_flag(Options& options) {
  const auto set = [&options](const std::string& name) {
    if (name != "local" && name != "exhaustive") {
      throw Error(ErrorKind::kUsage,
                  {fmt::format("--search needs local or exhaustive, not '{}'", name)});
    }
    if (name == "local") options.effort = 0;
  };
  return {"-s,--search", "local|exhaustive", "local is --effort 0", set};
}

}  // namespace

std::vector<ModeFlag> mode_flags(Invocation& invocation) {
  switch (invocation.action) {
    case Action::kLearn:
      return learning_flags(invocation);
    case Action::kSample:
      return sampling_flags(invocation);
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
