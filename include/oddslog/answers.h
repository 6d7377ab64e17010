#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "oddslog/error.h"

namespace oddslog {

/// A confidence interval from sampled worlds. Unlike an answer's bounds, it can miss.
struct Sampled {
  std::uint64_t worlds = 0;
  double confidence = 0;
  double low = 0;
  double high = 1;
};

struct Answer {
  std::string atom;        ///< As the command prints it: `path(a,'New York')`.
  double probability = 0;  ///< The best estimate; it lies between the bounds.
  double lower = 0;        ///< The bounds are guaranteed, never statistical.
  double upper = 1;
  bool exact = false;  ///< If so, the three numbers are equal.
  std::optional<Sampled> sampled;
};

/// The sorted answers to a question. Copies share their content, which outlives the model.
class Answers {
 public:
  [[nodiscard]] std::size_t size() const;
  Answer operator[](std::size_t i) const;
  /// The position of the answer that `atom` denotes, however it is spaced or quoted.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view atom) const;

  /// No answer is missing from the list.
  [[nodiscard]] bool complete() const;
  /// Set if a limit or an interrupt ended the work early. The answers are what was known by then.
  [[nodiscard]] const std::optional<Error>& stopped() const;

 private:
  friend class Model;
  struct Impl;
  explicit Answers(std::shared_ptr<const Impl> impl);

  std::shared_ptr<const Impl> impl_;
};

}  // namespace oddslog
