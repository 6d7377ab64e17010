#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/hash_map.h"
#include "solvers/junction/factor_graph.h"

namespace oddslog::junction {

// A set of unordered pairs: a bit matrix for few vertices, else a hash table.
class PairSet {
 public:
  static constexpr std::size_t kMostInMatrix = 2048;

  PairSet(std::size_t vertices, std::size_t expected);

  [[nodiscard]] bool contains(Variable a, Variable b) const {
    if (row_words_ == 0) return is_hashed(a, b);
    return (words_[a * row_words_ + b / 64] >> b % 64 & 1) != 0;
  }
  // False if it was there.
  bool insert(Variable a, Variable b);

 private:
  static std::uint64_t key(Variable a, Variable b) {
    return std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
  }

  [[nodiscard]] bool is_hashed(Variable a, Variable b) const;

  std::size_t row_words_;  // 0 for a hash table.
  std::vector<std::uint64_t> words_;
  HashSet<std::uint64_t> pairs_;
};

// Joins the variables that share a table, as elimination goes on. No operation but `neighbours`
// takes time in proportion to a degree, so that hubs cost nothing.
class EliminationGraph {
 public:
  EliminationGraph(std::vector<Domain> domains, std::size_t expected_edges);

  [[nodiscard]] std::size_t size() const { return domains_.size(); }
  [[nodiscard]] std::span<const Domain> domains() const { return domains_; }
  [[nodiscard]] bool is_eliminated(Variable vertex) const { return degree_[vertex] == kGone; }
  [[nodiscard]] std::uint32_t degree(Variable vertex) const { return degree_[vertex]; }
  [[nodiscard]] bool adjacent(Variable a, Variable b) const { return edges_.contains(a, b); }
  void neighbours(Variable vertex, std::vector<Variable>& result);

  void connect(Variable a, Variable b);
  void connect_all(std::span<const Variable> clique);
  void eliminate(Variable vertex, std::span<const Variable> its_neighbours);

 private:
  static constexpr std::uint32_t kGone = UINT32_MAX;
  static constexpr std::uint32_t kLast = UINT32_MAX;
  struct Link {
    Variable to;
    std::uint32_t next;
  };

  std::vector<Domain> domains_;
  std::vector<std::uint32_t> degree_;
  std::vector<std::uint32_t> first_;
  std::vector<Link> links_;
  PairSet edges_;
};

}  // namespace oddslog::junction
