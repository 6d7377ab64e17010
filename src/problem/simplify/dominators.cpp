#include "problem/simplify/dominators.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace oddslog::simplifier {
namespace {

// Depth-first numbers count from 1, so that 0 can mean "none".
struct DepthFirstTree {
  std::vector<std::uint32_t> number;     // By node.
  std::vector<std::uint32_t> node{0};    // By number.
  std::vector<std::uint32_t> parent{0};  // By number.
};

DepthFirstTree search_depth_first(const Adjacency& graph, std::uint32_t root) {
  DepthFirstTree tree{std::vector<std::uint32_t>(graph.size(), 0)};
  std::vector<Arc> pending{{0, root}};
  while (!pending.empty()) {
    const auto [parent, node] = pending.back();
    pending.pop_back();
    if (tree.number[node] != 0) continue;
    tree.number[node] = tree.node.size();
    tree.node.push_back(node);
    tree.parent.push_back(parent);
    for (const std::uint32_t next : graph[node]) {
      if (tree.number[next] == 0) pending.push_back({tree.number[node], next});
    }
  }
  return tree;
}

// By depth-first number, as are `predecessors`.
std::vector<std::uint32_t> immediate_dominators(const std::vector<std::uint32_t>& parent,
                                                const Adjacency& predecessors) {
  const std::size_t count = parent.size();
  std::vector<std::uint32_t> semi(count);
  std::iota(semi.begin(), semi.end(), 0U);
  std::vector<std::uint32_t> best = semi;
  std::vector<std::uint32_t> ancestor(count, 0);
  std::vector<std::uint32_t> path;
  const auto evaluate = [&](std::uint32_t start) {
    for (std::uint32_t v = start; ancestor[ancestor[v]] != 0; v = ancestor[v]) path.push_back(v);
    for (; !path.empty(); path.pop_back()) {
      const std::uint32_t v = path.back();
      if (semi[best[ancestor[v]]] < semi[best[v]]) best[v] = best[ancestor[v]];
      ancestor[v] = ancestor[ancestor[v]];
    }
    return best[start];
  };
  std::vector<std::uint32_t> dominator(count, 0);
  std::vector<std::uint32_t> bucket(count, 0);
  std::vector<std::uint32_t> next_in_bucket(count, 0);
  for (std::uint32_t w = count - 1; w > 1; --w) {
    for (const std::uint32_t v : predecessors[w]) semi[w] = std::min(semi[w], semi[evaluate(v)]);
    next_in_bucket[w] = std::exchange(bucket[semi[w]], w);
    ancestor[w] = parent[w];
    for (std::uint32_t v = std::exchange(bucket[parent[w]], 0); v != 0; v = next_in_bucket[v]) {
      const std::uint32_t u = evaluate(v);
      dominator[v] = semi[u] < semi[v] ? u : parent[w];
    }
  }
  for (std::uint32_t w = 2; w < count; ++w) {
    if (dominator[w] != semi[w]) dominator[w] = dominator[dominator[w]];
  }
  return dominator;
}

}  // namespace

Dominators::Dominators(std::size_t nodes, std::span<const Arc> arcs, std::uint32_t root)
    : rank_(nodes, 0), size_(nodes, 0) {
  const DepthFirstTree tree = search_depth_first(adjacency(nodes, arcs), root);
  const std::size_t count = tree.node.size();
  std::vector<Arc> reversed;
  for (const Arc& arc : arcs) {
    if (tree.number[arc.from] != 0)
      reversed.push_back({tree.number[arc.to], tree.number[arc.from]});
  }
  const auto dominator = immediate_dominators(tree.parent, adjacency(count, reversed));

  for (std::uint32_t w = count - 1; w > 0; --w) {
    ++size_[tree.node[w]];
    if (w > 1) size_[tree.node[dominator[w]]] += size_[tree.node[w]];
  }
  std::vector<std::uint32_t> free_rank(count, 1);
  for (std::uint32_t w = 1; w < count; ++w) {
    const std::uint32_t node = tree.node[w];
    rank_[node] = free_rank[dominator[w]];
    free_rank[dominator[w]] += size_[node];
    free_rank[w] = rank_[node] + 1;
  }
}

}  // namespace oddslog::simplifier
