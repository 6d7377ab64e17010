#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace oddslog {

// Strongly connected components, numbered so that an edge never leads to a later one.
struct Components {
  std::vector<std::uint32_t> of;  // By node.
  std::uint32_t count = 0;
};

// Tarjan's algorithm without recursion. `successors(node)` gives a random-access range, cheaply,
// and `target(element)` the node that an element of it leads to, or `nodes` to skip the element.
template <typename Successors, typename Target>
Components strong_components(std::size_t nodes, Successors successors, Target target) {
  constexpr std::uint32_t kOpen = UINT32_MAX;
  struct Frame {
    std::uint32_t node;
    std::uint32_t edge;
    std::uint32_t order;
  };
  Components components{std::vector<std::uint32_t>(nodes, kOpen)};
  std::vector<std::uint32_t> low(nodes, 0);  // 0 until visited.
  std::vector<std::uint32_t> open;
  std::vector<Frame> path;
  std::uint32_t visited = 0;
  const auto enter = [&](std::uint32_t node) {
    low[node] = ++visited;
    open.push_back(node);
    path.push_back({node, 0, visited});
  };
  for (std::uint32_t root = 0; root < nodes; ++root) {
    if (low[root] == 0) enter(root);
    while (!path.empty()) {
      Frame& frame = path.back();
      const auto& edges = successors(frame.node);
      if (frame.edge < edges.size()) {
        const auto next = static_cast<std::uint32_t>(target(edges[frame.edge]));
        if (next < nodes && low[next] == 0) {
          enter(next);  // The edge is looked at again on return.
          continue;
        }
        if (next < nodes && components.of[next] == kOpen) {
          low[frame.node] = std::min(low[frame.node], low[next]);
        }
        ++frame.edge;
        continue;
      }
      if (low[frame.node] == frame.order) {
        while (components.of[frame.node] == kOpen) {
          components.of[open.back()] = components.count;
          open.pop_back();
        }
        ++components.count;
      }
      path.pop_back();
    }
  }
  return components;
}

inline Components strong_components(const std::vector<std::vector<std::uint32_t>>& graph) {
  return strong_components(
      graph.size(), [&](std::uint32_t node) -> const auto& { return graph[node]; },
      [](std::uint32_t node) { return node; });
}

}  // namespace oddslog
