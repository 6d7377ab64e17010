#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/portfolio/shape.h"
#include "solvers/portfolio/small_bdd.h"

namespace oddslog {

// The BDD of a shape's query and evidence, as a list of nodes to be weighed in order.
class ShapeDiagram {
 public:
  // Nothing if it takes more than `max_steps`. Variables are in depth-first order, small parts
  // first, so that joining a small part to a large one costs only the small one.
  static std::optional<ShapeDiagram> compile(const Shape& shape, std::size_t max_steps,
                                             SmallBdd& bdd);

  // `choices` are what the shape's are in `lineage`. Nothing if the evidence is too improbable for
  // doubles. All terms are positive, so a tiny result keeps its digits.
  std::optional<double> probability(const Lineage& lineage, std::span<const ChoiceId> choices,
                                    std::vector<double>& scratch) const;

  [[nodiscard]] std::size_t size() const { return nodes_.size() + choice_at_.size(); }

 private:
  class Compiler;

  std::vector<SmallBdd::Node> nodes_;
  SmallBdd::Id holds_ = 0;  // The query and the evidence.
  SmallBdd::Id fails_ = 0;  // The evidence but not the query.
  bool has_evidence_ = false;
  std::vector<std::uint32_t> choice_at_;  // By level.
  // The levels of each group with several choices. Its i-th variable says that the i-th choice is
  // made, given that no earlier one is.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> groups_;
};

}  // namespace oddslog
