#include "oddslog/options.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <string>
#include <type_traits>

#include "app/api/guard.h"
#include "app/engine/call.h"
#include "base/near_name.h"
#include "oddslog/format.h"

namespace oddslog {
namespace {

// The text given for an option.
class Setting {
 public:
  Setting(const OptionInfo& option, std::string_view text) : option_(option), text_(text) {}

  [[nodiscard]] std::string_view text() const { return text_; }

  // The option's `value` lists the enumerators in their order, as "a|b|c".
  template <typename Enum>
  [[nodiscard]] Enum choice() const {
    std::string_view rest = option_.value;
    for (int i = 0; !rest.empty(); ++i) {
      const std::string_view name = rest.substr(0, rest.find('|'));
      if (name == text_) return static_cast<Enum>(i);
      rest.remove_prefix(std::min(rest.size(), name.size() + 1));
    }
    reject(fmt::format("one of {}", option_.value));
  }

  template <typename Number>
  [[nodiscard]] Number number() const {
    Number value{};
    const auto [end, fault] = std::from_chars(text_.data(), text_.data() + text_.size(), value);
    if (fault == std::errc::result_out_of_range) reject("a number of fewer digits");
    if (fault != std::errc() || end != text_.data() + text_.size()) {
      reject(std::is_integral_v<Number> ? "a whole number, 0 or more" : "a number");
    }
    return value;
  }

  [[nodiscard]] std::uint64_t bytes() const {
    double value = 0;
    const auto [end, fault] = std::from_chars(text_.data(), text_.data() + text_.size(), value);
    std::string unit(end, text_.data() + text_.size());
    std::erase(unit, ' ');
    for (char& c : unit) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    if (const auto power = std::string_view("KMGT").find(unit[0]); power != std::string::npos) {
      value = std::ldexp(value, 10 * static_cast<int>(power + 1));
      unit.erase(0, unit.ends_with("IB") ? 2 : 1);
    }
    if (fault != std::errc() || !(unit.empty() || unit == "B") ||
        !(value >= 1024 && value < 0x1p63)) {
      reject("a size such as 500M or 4G");
    }
    return static_cast<std::uint64_t>(value);
  }

  [[nodiscard]] Share share() const {
    const std::size_t slash = text_.find('/');
    if (slash == std::string_view::npos) reject("two numbers, as in 2/8");
    return {Setting(option_, text_.substr(0, slash)).number<std::uint32_t>(),
            Setting(option_, text_.substr(slash + 1)).number<std::uint32_t>()};
  }

 private:
  [[noreturn]] void reject(std::string_view expected) const {
    misuse(fmt::format("--{} needs {}, not '{}'", option_.name, expected, text_));
  }

  const OptionInfo& option_;
  std::string_view text_;
};

// ProbLog's values name its back ends; those that are not diagrams choose the nearest method.
void set_knowledge(Options& options, const Setting& setting) {
  const auto prefer = [&](Method method) {
    if (options.method == Method::kAuto) options.method = method;
  };
  const std::string_view name = setting.text();
  if (name == "nnf" || name == "ddnnf") {
    prefer(Method::kExact);
  } else if (name == "fsdd" || name == "fbdd") {
    prefer(Method::kTcp);
    options.knowledge = name == "fsdd" ? Knowledge::kSdd : Knowledge::kBdd;
  } else if (name != "kbest") {
    options.knowledge = name == "sddx" ? Knowledge::kSdd : setting.choice<Knowledge>();
  }
}

void set_timeout(Options& options, const Setting& setting) {
  const auto seconds = setting.number<double>();
  options.timeout = seconds == 0 ? std::nullopt : std::optional(seconds);  // As in ProbLog.
}

template <auto member>
void set_member(Options& options, const Setting& setting) {
  using Type = std::remove_reference_t<decltype(options.*member)>;
  if constexpr (std::is_enum_v<Type>) {
    options.*member = setting.choice<Type>();
  } else {
    options.*member = setting.number<Type>();
  }
}

struct OptionEntry {
  OptionInfo info;
  void (*set)(Options&, const Setting&);
};

// In the order of --help. `knowledge` must follow `method`, which it may change.
constexpr auto kOptionEntries = std::to_array<OptionEntry>({
    {{"method", 0, "auto|exact|sample|tcp|tcp-naive",
      "auto (default) gives guaranteed bounds where an exact answer costs too much; exact then "
      "exits with 3. sample only samples. tcp and tcp-naive are the operators of vProbLog"},
     set_member<&Options::method>},
    {{"effort", 0, "SECONDS", "The time to spend on all the hard parts together (default 10)"},
     set_member<&Options::effort>},
    {{"convergence", 'c', "W", "An interval no wider than W is good enough (default 0.001)"},
     set_member<&Options::convergence>},
    {{"relative", 0, "R", "It must also be no wider than R times its upper end (default 0.1)"},
     set_member<&Options::relative>},
    {{"epsilon", 0, "E", "Sample until the estimate is within E (default 0.005)"},
     set_member<&Options::epsilon>},
    {{"confidence", 0, "C", "The probability that a sampled interval holds (default 0.99)"},
     set_member<&Options::confidence>},
    {{"seed", 0, "N", "The seed for random numbers (default 0)"}, set_member<&Options::seed>},

    {{"best", 0, "K", "For each query with variables, list only its K most probable answers"},
     [](Options& options, const Setting& s) { options.best = s.number<std::uint64_t>(); }},
    {{"above", 0, "P", "List only the answers whose probability, or estimate, is P or more"},
     [](Options& options, const Setting& s) { options.above = s.number<double>(); }},
    {{"share", 0, "I/N", "Find only the I-th of N disjoint shares of the answers, from 1"},
     [](Options& options, const Setting& s) { options.share = s.share(); }},
    {{"iris", 0, "full|prefixed",
      "Print the IRIs in answers whole (default), or with the prefixes of the program and graphs"},
     set_member<&Options::iris>},

    {{"timeout", 't', "SECONDS", "Time for the whole run (default, or 0: no limit)"}, set_timeout},
    {{"memory", 0, "SIZE",
      "Memory for the whole run, as 500M or 4G (default: 80% of what there is)"},
     [](Options& options, const Setting& s) { options.memory = s.bytes(); }},
    {{"grounding-limit", 0, "N",
      "Atoms that one predicate may gain by a recursion that computes new numbers or terms "
      "(default 5000000)"},
     set_member<&Options::grounding_limit>},
    {{"threads", 'j', "N", "Threads to use (default, or 0: all cores)"},
     set_member<&Options::threads>},

    {{"knowledge", 'k', "bdd|sdd",
      "The kind of decision diagram. Any other value of ProbLog's selects a similar method"},
     set_knowledge},
    {{"magic", 0, "opt|plain|off",
      "Magic sets. opt (default): magic atoms are just true. plain: they get formulas (tcp methods "
      "only). off: evaluate the program as written"},
     set_member<&Options::magic>},
    {{"join-order", 0, "cost|written", "Order bodies by estimated cost (default) or as written"},
     set_member<&Options::join_order>},
    {{"depth", 0, "D", "Stop a tcp method after D rounds of each recursion, with lower bounds"},
     [](Options& options, const Setting& s) { options.depth = s.number<std::uint32_t>(); }},
});

constexpr auto kOptionTable = [] {
  std::array<OptionInfo, kOptionEntries.size()> table{};
  std::ranges::transform(kOptionEntries, table.begin(), &OptionEntry::info);
  return table;
}();

}  // namespace

std::span<const OptionInfo> option_table() { return kOptionTable; }

void set_option(Options& options, std::string_view name, std::string_view value) {
  std::string hint;
  for (const auto& [info, set] : kOptionEntries) {
    if (info.name == name) return set(options, Setting(info, value));
    if (is_near_name(info.name, name)) hint = fmt::format("did you mean '{}'?", info.name);
  }
  misuse(fmt::format("there is no option '{}'", name), hint);
}

Format parse_format(std::string_view name) {
  constexpr OptionInfo kFormat{"format", 0, "text|prolog|json|csv|tsv"};
  return Setting(kFormat, name).choice<Format>();
}

void validate(const Options& options) {
  // Each condition is false of NaN.
  const auto require = [](bool holds, const char* message, const char* hint = "") {
    if (!holds) misuse(message, hint);
  };
  require(options.effort >= 0, "--effort must be 0 or more");
  require(options.timeout.value_or(0) >= 0, "--timeout must be 0 or more");
  require(options.convergence >= 0 && options.convergence <= 1,
          "--convergence must be from 0 to 1");
  require(options.relative >= 0 && options.relative <= 1, "--relative must be from 0 to 1");
  require(options.epsilon > 0 && options.epsilon < 1, "--epsilon must lie between 0 and 1");
  require(options.confidence > 0 && options.confidence < 1,
          "--confidence must lie between 0 and 1");
  require(options.best.value_or(1) > 0, "--best must be 1 or more");
  require(options.above.value_or(0) >= 0 && options.above.value_or(0) <= 1,
          "--above must be from 0 to 1");
  require(options.share.index >= 1 && options.share.index <= options.share.count &&
              options.share.count <= 1'000'000,
          "--share I/N needs an I from 1 to N, and an N of at most a million");
  require(options.share.count == 1 || !options.best, "--best does not go with --share",
          "no share knows the best answers of all; --above works");
  require(options.grounding_limit > 0, "--grounding-limit must be 1 or more");

  const bool tcp = is_tcp(options.method);
  require(tcp || !options.depth, "--depth is only for the tcp methods", "add --method tcp");
  require(tcp || options.magic != Magic::kPlain, "--magic plain is only for the tcp methods",
          "add --method tcp");
}

}  // namespace oddslog
