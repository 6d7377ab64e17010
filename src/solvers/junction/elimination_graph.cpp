#include "solvers/junction/elimination_graph.h"

#include <bit>
#include <utility>

namespace oddslog::junction {

PairSet::PairSet(std::size_t vertices, std::size_t expected)
    : row_words_(vertices <= kMostInMatrix ? vertices / 64 + 1 : 0),
      words_(row_words_ == 0 ? std::bit_ceil(2 * expected + 16) : vertices * row_words_) {}

std::size_t PairSet::find(std::uint64_t pair) const {
  const std::size_t mask = words_.size() - 1;
  std::size_t slot = mix_hash(mix_hash(0, pair), 0) >> std::countl_zero(mask);
  while (words_[slot] != 0 && words_[slot] != pair) slot = (slot + 1) & mask;
  return slot;
}

bool PairSet::insert(Variable a, Variable b) {
  if (contains(a, b)) return false;
  if (row_words_ != 0) {
    words_[a * row_words_ + b / 64] |= std::uint64_t{1} << b % 64;
    words_[b * row_words_ + a / 64] |= std::uint64_t{1} << a % 64;
    return true;
  }
  if (2 * ++size_ > words_.size()) {
    for (const std::uint64_t pair : std::exchange(words_, decltype(words_)(2 * words_.size()))) {
      if (pair != 0) words_[find(pair)] = pair;
    }
  }
  words_[find(key(a, b))] = key(a, b);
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
