#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.h"
#include "solvers/diagram/diagrams.h"
#include "solvers/diagram/dnfs.h"
#include "solvers/diagram/layout.h"

namespace oddslog {

// Joins the trees of some vtree nodes, the first on top, along one right spine.
void stack_trees(Vtree& vtree, std::span<const VtreeId> members);

// Grows the vtree for DNFs that are about to be computed, looking at all of them at once. A tree
// that they use in many places is a host: a smaller tree goes beside the host's factors that it is
// multiplied with. The other trees are stacked in an order with small frontiers, so that what one
// atom needs lies together.
class Arranger {
 public:
  explicit Arranger(Diagrams& diagrams) : diagrams_(diagrams) {}

  void arrange(const Dnfs& dnfs);

 private:
  struct Tree {
    VtreeId member;
    std::uint32_t uses = 0;
    bool is_host = false;
    bool is_guest = false;
    VtreeId anchor{};  // Of a guest.
  };

  // A factor in a host, and the part of it beside which its guests go.
  struct Place {
    Node factor;
    Node part;
  };

  [[nodiscard]] VtreeId tree_id(Node factor) const {
    return diagrams_.vtree().tree(diagrams_.nodes().vtree(factor));
  }
  [[nodiscard]] std::uint32_t leaves(Node factor) const {
    return diagrams_.vtree().leaves_in_tree(tree_id(factor));
  }
  [[nodiscard]] std::uint32_t number(Node factor) const { return numbers_[raw(tree_id(factor))]; }
  [[nodiscard]] bool spans_trees(std::span<const Node> factors) const;
  void find_trees(const Dnfs& dnfs);
  void spread_anchors();
  [[nodiscard]] VtreeId anchor_of(Node host) const;
  void invite_guests(std::span<const Node> term);
  void add_edges(const Dnfs& dnfs, std::size_t dnf, Hypergraph& graph) const;
  void stack(std::span<const std::uint32_t> order);

  Diagrams& diagrams_;
  std::vector<std::size_t> spanning_;  // The DNFs with factors in several trees.
  std::vector<Tree> trees_;
  Buffer<std::uint32_t> numbers_;  // In `trees_`, by Vtree::tree. Stale unless it points back.
  std::vector<Place> places_;      // By ascending factor.
  std::vector<VtreeId> members_;
};

}  // namespace oddslog
