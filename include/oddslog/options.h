#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "oddslog/methods.h"

namespace oddslog {

/// How the text of an answer has its IRIs: whole, or as `ex:knows` where a prefix fits.
enum class Iris { kFull, kPrefixed };

/// One of `count` disjoint parts of the answers.
struct Share {
  std::uint32_t index = 1;  ///< From 1.
  std::uint32_t count = 1;
};

/// How a query is answered. The members have the names and meanings of the command's flags.
struct Options {
  Method method = Method::kAuto;
  Magic magic = Magic::kOpt;
  JoinOrder join_order = JoinOrder::kCost;
  std::optional<Knowledge> knowledge;
  std::optional<std::uint32_t> depth;

  double effort = 10;
  double convergence = 0.001;
  double epsilon = 0.005;
  double confidence = 0.99;
  std::uint64_t seed = 0;

  std::optional<double> timeout;        ///< Seconds.
  std::optional<std::uint64_t> memory;  ///< Bytes held by the whole process.
  /// Atoms that one predicate may gain by a recursion that computes new numbers or terms.
  std::uint64_t grounding_limit = 5'000'000;
  unsigned threads = 0;  ///< 0: all cores.

  /// Set it, from any thread or a signal handler, to stop the call.
  const std::atomic<bool>* interrupt = nullptr;

  double relative = 0.1;
  /// For each query with variables, list only so many answers: the most probable, best first.
  std::optional<std::uint64_t> best;
  /// List only the answers whose probability is, or is estimated to be, this or more.
  std::optional<double> above;
  Iris iris = Iris::kFull;
  Share share;
};

/// One member of Options, as a command-line flag and a Python keyword.
struct OptionInfo {
  std::string_view name;  ///< As in `join-order`.
  char letter;            ///< The short flag, or 0.
  std::string_view value;
  std::string_view help;
};

std::span<const OptionInfo> option_table();

/// Sets an option from its text, as in `set_option(options, "memory", "4G")`. Throws an Error of
/// kind kUsage for an unknown name or a malformed value.
void set_option(Options& options, std::string_view name, std::string_view value);

/// Throws an Error of kind kUsage if a value is out of range or two do not go together. Every call
/// that takes Options does this first.
void validate(const Options& options);

}  // namespace oddslog
