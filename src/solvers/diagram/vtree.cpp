#include "solvers/diagram/vtree.h"

#include <cassert>

namespace oddslog {

VtreeId Vtree::add_leaf() {
  const auto leaf = make_id<VtreeId>(entries_.size());
  entries_.push_back({.tree = leaf, .root = leaf});
  return leaf;
}

void Vtree::move(VtreeId member, VtreeId anchor, bool along_spine) {
  assert(tree(member) != tree(anchor) && "a tree cannot be grafted onto itself");
  // Going above a left leaf's parent gives the same order of leaves, and keeps spines flat.
  if (const VtreeId above = at(anchor).successor;
      at(anchor).left == kNone && above != kNone && at(above).left == anchor) {
    anchor = above;
  }
  const VtreeId host = tree(anchor);
  const VtreeId last = tree(member);
  const VtreeId moved_root = root(member);
  const std::uint32_t moved_leaves = leaves_in_tree(member);
  const VtreeId successor = at(anchor).successor;
  const auto parent = make_id<VtreeId>(entries_.size());
  entries_.push_back({.successor = successor,
                      .previous = last,
                      .left = along_spine ? last : moved_root,
                      .tree = host});

  VtreeId moved_first = last;
  for (VtreeId node = last; node != kNone; node = at(node).previous) {
    at(node).tree = host;
    if (at(node).successor == kNone && (!along_spine || node == last)) {
      at(node).successor = parent;
    }
    moved_first = node;
  }

  VtreeId first = anchor;
  while (at(first).left != kNone) first = at(first).left;
  at(moved_first).previous = at(first).previous;
  at(first).previous = parent;
  rank_inserted(first, std::uint64_t{2} * moved_leaves);

  if (successor != kNone && at(successor).left == anchor) at(successor).left = parent;
  if (at(host).root == anchor) {
    at(host).root = along_spine && moved_leaves > 1 ? moved_root : parent;
  }
  at(host).leaves += moved_leaves;
}

// Ranks the `count` nodes before `after`. Where the gap is too narrow, it takes in more nodes until
// there is room, in amortised logarithmic time (Dietz and Sleator 1987).
void Vtree::rank_inserted(VtreeId after, std::uint64_t count) {
  constexpr std::uint64_t kWidestStep = std::uint64_t{1} << 31;
  const std::uint64_t base = rank(after);
  VtreeId end = at(after).previous;
  for (std::uint64_t i = 0; i < count; ++i) end = at(end).previous;
  for (; end != kNone && (rank(end) - base) / (count + 1) <= count; ++count) end = at(end).previous;

  const std::uint64_t step = end == kNone ? kWidestStep : (rank(end) - base) / (count + 1);
  std::uint64_t next = base;
  for (VtreeId node = at(after).previous; node != end; node = at(node).previous) {
    at(node).rank = next += step;
  }
}

}  // namespace oddslog
