#include "solvers/diagram/arrange.h"

#include <algorithm>
#include <utility>

namespace oddslog {
namespace {

constexpr std::uint32_t kSmallTree = 256;  // Leaves.

// False if all the subs are constants.
Node highest_sub(const Diagrams& diagrams, Node node) {
  const NodeStore& nodes = diagrams.nodes();
  const auto rank = [&](Node sub) { return diagrams.vtree().rank(nodes.vtree(sub)); };
  Node highest = Node::kFalse;
  for (std::uint32_t i = 0; i < nodes.element_count(node); ++i) {
    const Node sub = nodes.element(node, i).sub;
    if (!is_constant(sub) && (is_constant(highest) || rank(sub) > rank(highest))) highest = sub;
  }
  return highest;
}

}  // namespace

void stack_trees(Vtree& vtree, std::span<const VtreeId> members) {
  for (std::size_t i = members.size(); i > 1; --i) {
    vtree.graft(members[i - 2], vtree.root(members.back()));
  }
}

bool Arranger::spans_trees(std::span<const Node> factors) const {
  return std::any_of(factors.begin(), factors.end(),
                     [&](Node factor) { return tree_id(factor) != tree_id(factors[0]); });
}

// Up to 2^kMostPlaces cases may have to be remembered between a tree and its partners, if they are
// stacked and not interleaved.
void Arranger::find_trees(const Dnfs& dnfs) {
  constexpr std::size_t kMostPlaces = 8;
  trees_.clear();
  std::vector<std::pair<std::uint32_t, Node>> used;
  for (const std::size_t dnf : spanning_) {
    diagrams_.budget().check();
    for (const Node factor : dnfs.factors(dnf)) {
      const VtreeId tree = tree_id(factor);
      if (numbers_.size() <= raw(tree)) numbers_.resize(raw(tree) + std::size_t{1}, 0);
      if (number(factor) >= trees_.size() || trees_[number(factor)].member != tree) {
        numbers_[raw(tree)] = static_cast<std::uint32_t>(trees_.size());
        trees_.push_back({tree});
      }
      ++trees_[number(factor)].uses;
      if (leaves(factor) >= kMostPlaces) used.emplace_back(number(factor), positive(factor));
    }
  }
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (std::size_t i = kMostPlaces; i < used.size(); ++i) {
    if (used[i].first == used[i - kMostPlaces].first) trees_[used[i].first].is_host = true;
  }
  places_.clear();
  for (const auto& [tree, factor] : used) {
    if (trees_[tree].is_host) places_.push_back({factor, factor});
  }
}

// Many factors may begin with the same variable, as they do in a tree that has grown downwards.
// Their guests would then all come before anything that tells the factors apart, so the factors are
// followed down until they part.
void Arranger::spread_anchors() {
  constexpr std::ptrdiff_t kCrowd = 4;
  const NodeStore& nodes = diagrams_.nodes();
  const auto by_vtree = [&](const Place& one, const Place& other) {
    return nodes.vtree(one.part) < nodes.vtree(other.part);
  };
  auto crowded_end = places_.end();
  for (std::uint32_t depth = 0; depth < 2 * kSmallTree && crowded_end != places_.begin(); ++depth) {
    std::sort(places_.begin(), crowded_end, by_vtree);
    const auto end = std::exchange(crowded_end, places_.begin());
    for (auto place = places_.begin(); place != end;) {
      diagrams_.budget().check();
      const auto next = std::upper_bound(place, end, *place, by_vtree);
      for (const bool is_crowd = next - place > kCrowd; place != next; ++place) {
        const Node sub = is_crowd ? highest_sub(diagrams_, place->part) : Node::kFalse;
        if (is_constant(sub)) continue;
        place->part = sub;
        std::iter_swap(place, crowded_end++);
      }
    }
  }
  std::sort(places_.begin(), places_.end(),
            [](const Place& one, const Place& other) { return one.factor < other.factor; });
}

VtreeId Arranger::anchor_of(Node host) const {
  const auto place = std::partition_point(places_.begin(), places_.end(), [&](const Place& each) {
    return each.factor < positive(host);
  });
  // Only the sign that the factor has can be an alternative of a choice.
  return diagrams_.anchor(negate_if(is_negated(host), place->part));
}

// A guest with several partners goes beside the highest, and so is decided before them all.
void Arranger::invite_guests(std::span<const Node> term) {
  const Vtree& vtree = diagrams_.vtree();
  for (const Node host : term) {
    if (!trees_[number(host)].is_host) continue;
    const VtreeId anchor = anchor_of(host);
    const auto standing = [&](VtreeId node) {
      return std::pair(vtree.leaves_in_tree(node), vtree.rank(node));
    };
    for (const Node factor : term) {
      Tree& guest = trees_[number(factor)];
      if (leaves(factor) >= leaves(host)) continue;
      if (!std::exchange(guest.is_guest, true) || standing(anchor) > standing(guest.anchor)) {
        guest.anchor = anchor;
      }
    }
  }
}

// An edge for each term, through a vertex for the DNF's atom. A term with one factor is likely to
// be the atom's formula so far, as the other DNFs read it: that factor's tree is then the vertex.
void Arranger::add_edges(const Dnfs& dnfs, std::size_t dnf, Hypergraph& graph) const {
  std::uint32_t head = graph.vertices;
  std::uint32_t most_uses = 1;
  for (std::uint32_t i = dnfs.terms_begin(dnf); i < dnfs.terms_end(dnf); ++i) {
    const std::span<const Node> term = dnfs.term(i);
    if (term.size() != 1 || trees_[number(term[0])].uses <= most_uses) continue;
    head = number(term[0]);
    most_uses = trees_[head].uses;
  }
  if (head == graph.vertices) ++graph.vertices;
  for (std::uint32_t i = dnfs.terms_begin(dnf); i < dnfs.terms_end(dnf); ++i) {
    for (const Node factor : dnfs.term(i)) graph.pins.push_back(number(factor));
    graph.close_edge(head);
  }
}

// A tree that outweighs the rest is what earlier rounds have built. With the newcomers above it,
// its formulas are shared, which makes chains linear; but a diagram then tells apart all functions
// of the formulas that are still to be read, and not just their values. So while a tree is small,
// and read more than once, newcomers go below it.
void Arranger::stack(std::span<const std::uint32_t> order) {
  Vtree& vtree = diagrams_.vtree();
  members_.clear();
  std::size_t total = 0;
  for (const std::uint32_t vertex : order) {
    if (vertex >= trees_.size()) continue;
    members_.push_back(trees_[vertex].member);
    total += vtree.leaves_in_tree(members_.back());
  }
  const auto heavy = std::find_if(members_.begin(), members_.end(), [&](VtreeId member) {
    return vtree.leaves_in_tree(member) > total / 2;
  });
  if (heavy == members_.end()) return stack_trees(vtree, members_);
  const VtreeId old = *heavy;
  members_.erase(heavy);
  if (members_.empty()) return;
  if (vtree.leaves_in_tree(old) <= kSmallTree && trees_[numbers_[raw(old)]].uses > 1) {
    stack_trees(vtree, members_);
    vtree.extend(old, members_.front());
  } else {
    members_.push_back(old);
    stack_trees(vtree, members_);
  }
}

void Arranger::arrange(const Dnfs& dnfs) {
  spanning_.clear();
  for (std::size_t dnf = 0; dnf < dnfs.size(); ++dnf) {
    if (spans_trees(dnfs.factors(dnf))) spanning_.push_back(dnf);
  }
  // For one link of a chain, what an operation does by itself is as good.
  const bool is_link = dnfs.size() == 1 && dnfs.factors(0).size() <= 2;
  if (spanning_.empty() || is_link) return;
  find_trees(dnfs);
  spread_anchors();

  Hypergraph graph{.vertices = static_cast<std::uint32_t>(trees_.size())};
  for (const std::size_t dnf : spanning_) {
    diagrams_.budget().check();
    const std::span<const Node> factors = dnfs.factors(dnf);
    if (std::none_of(factors.begin(), factors.end(),
                     [&](Node factor) { return trees_[number(factor)].is_host; })) {
      add_edges(dnfs, dnf, graph);
      continue;
    }
    for (std::uint32_t i = dnfs.terms_begin(dnf); i < dnfs.terms_end(dnf); ++i) {
      invite_guests(dnfs.term(i));
    }
  }
  lay_out(graph, diagrams_.budget(), [&](std::span<std::uint32_t> order) { stack(order); });

  Vtree& vtree = diagrams_.vtree();
  for (const Tree& tree : trees_) {
    if (tree.is_guest && vtree.leaves_in_tree(tree.member) < vtree.leaves_in_tree(tree.anchor)) {
      vtree.graft(tree.member, tree.anchor);
    }
  }
}

}  // namespace oddslog
