#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "oddslog/answers.h"
#include "oddslog/options.h"
#include "oddslog/proof.h"

namespace oddslog {

/// Why the answers to a query hold.
class Explanation {
 public:
  [[nodiscard]] const Answers& answers() const;
  /// The proofs and sensitivities of each answer. Fewer than the answers only if stopped().
  [[nodiscard]] const std::vector<QueryExplanation>& reasons() const;
  /// Set if a limit or an interrupt ended the work early.
  [[nodiscard]] const std::optional<Error>& stopped() const;

  /// Each answer with its proofs as trees, and the facts that it is most sensitive to.
  [[nodiscard]] std::string text() const;
  /// The lineage of the answers as a Graphviz digraph.
  [[nodiscard]] std::string dot(const Options& options = {}) const;

 private:
  friend class Model;
  struct Impl;
  explicit Explanation(std::shared_ptr<const Impl> impl);

  std::shared_ptr<const Impl> impl_;
};

}  // namespace oddslog
