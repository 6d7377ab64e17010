#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "base/function_ref.h"

namespace oddslog {

// An edge is a rule: its pins are its head and the vertices of its body.
struct Hypergraph {
  std::uint32_t vertices = 0;
  std::vector<std::uint32_t> first_pin{0};  // By edge.
  std::vector<std::uint32_t> pins;
  std::vector<std::uint32_t> heads;  // By edge.

  [[nodiscard]] std::uint32_t edges() const { return first_pin.size() - 1; }
  [[nodiscard]] std::span<const std::uint32_t> edge(std::uint32_t i) const {
    return {pins.data() + first_pin[i], pins.data() + first_pin[i + 1]};
  }
  // Makes an edge of `head` and the pins added since the last, without repeats.
  void close_edge(std::uint32_t head);
};

// Calls `visit` with the vertices of each connected component that has an edge, in an order whose
// frontiers are small: at any place, few vertices before it share an edge with one after it. A
// diagram that follows the order must remember little else than the frontier. Near-linear time.
void lay_out(const Hypergraph& graph, const Budget& budget,
             FunctionRef<void(std::span<std::uint32_t>)> visit);

}  // namespace oddslog
