#include "diagram/arrange.h"

#include <algorithm>
#include <utility>

namespace oddslog {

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
  std::vector<std::pair<std::uint32_t, std::uint32_t>> places;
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
      if (leaves(factor) >= kMostPlaces) places.emplace_back(number(factor), index_of(factor));
    }
  }
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  for (std::size_t i = kMostPlaces; i < places.size(); ++i) {
    if (places[i].first == places[i - kMostPlaces].first) trees_[places[i].first].is_host = true;
  }
}

// A guest with several partners goes beside the highest, and so is decided before them all.
void Arranger::invite_guests(std::span<const Node> term) {
  const Vtree& vtree = diagrams_.vtree();
  for (const Node host : term) {
    if (!trees_[number(host)].is_host) continue;
    const VtreeId anchor = diagrams_.anchor(host);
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
    graph.pins.push_back(head);
    for (const Node factor : dnfs.term(i)) graph.pins.push_back(number(factor));
    graph.close_edge();
  }
}

// A tree that outweighs the rest stays at the bottom: moving it would cost its size, and so would
// every formula that has it above something new.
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
  if (heavy != members_.end()) std::rotate(heavy, heavy + 1, members_.end());
  stack_trees(vtree, members_);
}

void Arranger::arrange(const Dnfs& dnfs) {
  spanning_.clear();
  for (std::size_t dnf = 0; dnf < dnfs.size(); ++dnf) {
    if (spans_trees(dnfs.factors(dnf))) spanning_.push_back(dnf);
  }
  // For a single term, what an operation does by itself is as good.
  if (spanning_.empty() || dnfs.terms_end(dnfs.size() - 1) == 1) return;
  find_trees(dnfs);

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
