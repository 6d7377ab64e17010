#pragma once

#include <cstddef>
#include <cstdint>

#include "base/buffer.h"
#include "base/ids.h"

namespace oddslog {

enum class VtreeId : std::uint32_t {};

// A vtree that grows: a forest of binary trees with a variable at each leaf. A variable starts as
// a tree of its own, and trees are grafted onto each other. A graft changes no common ancestor of
// nodes that already had one, so the diagrams that exist stay canonical.
class Vtree {
 public:
  // With `right_linear`, every left child is a leaf, and so every SDD is an ordered BDD.
  explicit Vtree(bool right_linear) : right_linear_(right_linear) {}

  VtreeId add_leaf();

  // Makes the whole tree of `member` the left sibling of `anchor`, which is in another tree; a
  // right-linear vtree takes its leaves there in their order. Linear in the tree that moves.
  void graft(VtreeId member, VtreeId anchor) { move(member, anchor, right_linear_); }
  // Continues the right spine of one tree with another. Linear in the first.
  void extend(VtreeId member, VtreeId below) { move(member, root(below), true); }

  // The same for all the nodes of a tree, until that tree is grafted onto another.
  [[nodiscard]] VtreeId tree(VtreeId node) const { return at(node).tree; }
  [[nodiscard]] VtreeId root(VtreeId node) const { return at(tree(node)).root; }
  [[nodiscard]] std::uint32_t leaves_in_tree(VtreeId node) const { return at(tree(node)).leaves; }
  // Of an inner node.
  [[nodiscard]] VtreeId left_child(VtreeId node) const { return at(node).left; }

  // Within a tree, ranks fall along the in-order walk. A graft may change them.
  [[nodiscard]] std::uint64_t rank(VtreeId node) const { return at(node).rank; }

  // The lowest common ancestor. Needs one tree, and rank(left) >= rank(right). Takes a step for
  // each left turn on the way, so the length of a right spine costs nothing.
  [[nodiscard]] VtreeId common_ancestor(VtreeId left, VtreeId right) const {
    for (VtreeId next = at(left).successor; next != kNone && rank(next) >= rank(right);
         next = at(left).successor) {
      left = next;
    }
    return left;
  }

 private:
  static constexpr VtreeId kNone{UINT32_MAX};

  struct Entry {
    std::uint64_t rank = 0;
    VtreeId successor = kNone;  // The lowest ancestor that has this node on its left.
    VtreeId previous = kNone;   // In order.
    VtreeId left = kNone;
    VtreeId tree;  // The tree's last leaf, which alone keeps `root` and `leaves` up to date.
    VtreeId root;
    std::uint32_t leaves = 1;
  };

  Entry& at(VtreeId node) { return entries_[raw(node)]; }
  [[nodiscard]] const Entry& at(VtreeId node) const { return entries_[raw(node)]; }
  void move(VtreeId member, VtreeId anchor, bool along_spine);
  void rank_inserted(VtreeId after, std::uint64_t count);

  bool right_linear_;
  Buffer<Entry> entries_;
};

}  // namespace oddslog
