#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "oddslog/basis.h"
#include "oddslog/error.h"
#include "oddslog/format.h"
#include "oddslog/value.h"

namespace oddslog {

/// A confidence interval from sampled worlds. Unlike an answer's bounds, it can miss.
struct Sampled {
  std::uint64_t worlds = 0;
  double confidence = 0;
  double low = 0;
  double high = 1;
};

struct Answer {
  std::string atom;       ///< As the command prints it: `path(a,'New York')`.
  std::string predicate;  ///< Its name, after `\+` if the query was negated.
  std::vector<Value> arguments;
  double probability = 0;  ///< The best estimate; it lies between the bounds.
  double lower = 0;        ///< The bounds are guaranteed, never statistical.
  double upper = 1;
  bool exact = false;  ///< If so, the three numbers are equal.
  std::optional<Sampled> sampled;
  /// The positions of the arguments whose text is the digits of an integer beyond 64 bits.
  std::vector<std::size_t> big_integers = {};
  std::optional<Basis> estimate;  ///< What `probability` rests on, unless it is exact.
};

/// The sorted answers to a query. They never change, and may outlive the model, whose memory
/// they share.
class Answers {
 public:
  /// Nothing is known: the list is empty and not complete.
  Answers();

  [[nodiscard]] std::size_t size() const;
  /// Throws std::out_of_range.
  Answer operator[](std::size_t i) const;
  /// As in the text format: `0.8`, or `~0.453 in [0.427, 0.463]`.
  [[nodiscard]] std::string probability_text(std::size_t i) const;
  /// The position of the answer that `atom` denotes, however it is spaced or quoted.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view atom) const;

  [[nodiscard]] std::size_t inexact_count() const;
  /// No answer is missing from the list.
  [[nodiscard]] bool complete() const;
  /// Set if a limit or an interrupt ended the work early. The answers are what was known by then.
  [[nodiscard]] const std::optional<Error>& stopped() const;

  /// Formats the answers on `threads` threads (0: all cores). What `sink` throws arrives here.
  void write(Format format, const TextSink& sink, unsigned threads = 0) const;

 private:
  friend class Model;
  friend struct Internal;

  // For pickles. `from_bytes` throws an Error of kind kUsage for the format of another version.
  [[nodiscard]] std::string to_bytes() const;
  static Answers from_bytes(std::string_view bytes);

  struct Impl;
  explicit Answers(std::shared_ptr<const Impl> impl);

  std::shared_ptr<const Impl> impl_;
};

}  // namespace oddslog
