#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "solvers/frontier/network.h"

namespace oddslog::frontier {

// The frontier is the nodes that have both decided and undecided edges. Each has a seat meanwhile.
inline constexpr std::size_t kSeats = 16;

struct Endpoint {
  std::uint32_t node;  // The source has no seat.
  std::uint8_t seat = 0;
  bool enters = false;  // This is its first edge.
  bool leaves = false;  // This is its last.
};

// One edge, in its place in the order. Or, before the edges of a node that can fail, its guard.
struct Crossing {
  std::array<Endpoint, 2> ends;  // Of a guard, only the first counts.
  std::optional<Literal> choice;
  bool is_guard = false;
};

// Orders the edges so that the frontier stays small. Nothing if the seats are too few.
std::optional<std::vector<Crossing>> plan_sweep(const Network& network, const Budget& budget);

// A low guess at the partitions that the sweep will meet, to tell when it is not worth starting.
double guess_partitions(std::span<const Crossing> sweep);

}  // namespace oddslog::frontier
