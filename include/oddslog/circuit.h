#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "oddslog/error.h"
#include "oddslog/options.h"
#include "oddslog/parameter.h"

namespace oddslog {

/// The exact answers to a query as a function of the parameters. It does not need the model, never
/// changes, and may be used from several threads at once.
///
/// Matrices are stored row by row, with a row for each of `batch` settings of the weights. Each
/// weight is from 0 to 1, and those of one group add up to 1 at most.
class Circuit {
 public:
  [[nodiscard]] const std::vector<Parameter>& parameters() const;
  [[nodiscard]] const std::vector<std::string>& answers() const;

  /// (batch, parameters) -> (batch, answers)
  [[nodiscard]] std::vector<double> evaluate(std::size_t batch, std::span<const double> weights,
                                             const Options& options = {}) const;

  /// The derivatives of the answers' sum, weighted by `upstream`:
  /// (batch, parameters), (batch, answers) -> (batch, parameters)
  [[nodiscard]] std::vector<double> gradient(std::size_t batch, std::span<const double> weights,
                                             std::span<const double> upstream,
                                             const Options& options = {}) const;

 private:
  friend class Model;
  friend struct Internal;

  // For pickles. `from_bytes` throws an Error of kind kUsage for the format of another version.
  [[nodiscard]] std::string to_bytes() const;
  static Circuit from_bytes(std::string_view bytes);

  struct Impl;
  explicit Circuit(std::shared_ptr<const Impl> impl);

  std::shared_ptr<const Impl> impl_;
};

}  // namespace oddslog
