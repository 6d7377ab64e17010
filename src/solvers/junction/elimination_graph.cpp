#include "solvers/junction/elimination_graph.h"

#include <utility>

namespace oddslog::junction {

PairSet::PairSet(std::size_t vertices, std::size_t expected)
    : row_words_(vertices <= kMostInMatrix ? vertices / 64 + 1 : 0), words_(vertices * row_words_) {
  if (row_words_ == 0) pairs_.reserve(expected);
}

bool PairSet::is_hashed(Variable a, Variable b) const { return pairs_.contains(key(a, b)); }

bool PairSet::insert(Variable a, Variable b) {
  if (row_words_ == 0) return pairs_.insert(key(a, b)).second;
  if (contains(a, b)) return false;
  words_[a * row_words_ + b / 64] |= std::uint64_t{1} << b % 64;
  words_[b * row_words_ + a / 64] |= std::uint64_t{1} << a % 64;
  return true;
}

EliminationGraph::EliminationGraph(std::vector<Domain> domains, std::size_t expected_edges)
    : domains_(std::move(domains)),
      degree_(size(), 0),
      first_(size(), kLast),
      edges_(size(), expected_edges) {
  links_.reserve(2 * expected_edges);
}

void EliminationGraph::neighbours(Variable vertex, std::vector<Variable>& result) {
  result.clear();
  for (std::uint32_t* slot = &first_[vertex]; *slot != kLast;) {
    Link& link = links_[*slot];
    if (is_eliminated(link.to)) {
      *slot = link.next;
    } else {
      result.push_back(link.to);
      slot = &link.next;
    }
  }
}

void EliminationGraph::connect(Variable a, Variable b) {
  if (!edges_.insert(a, b)) return;
  for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
    links_.push_back({to, first_[from]});
    first_[from] = links_.size() - 1;
    ++degree_[from];
  }
}

void EliminationGraph::connect_all(std::span<const Variable> clique) {
  for (std::size_t i = 0; i < clique.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) connect(clique[i], clique[j]);
  }
}

void EliminationGraph::eliminate(Variable vertex, std::span<const Variable> its_neighbours) {
  degree_[vertex] = kGone;
  for (const Variable neighbour : its_neighbours) --degree_[neighbour];
  connect_all(its_neighbours);
}

}  // namespace oddslog::junction
