#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/function_ref.h"
#include "problem/lineage/problem.h"

namespace oddslog::frontier {

// The nodes of a network are atoms, and this one, which is always true.
inline constexpr std::uint32_t kSource = UINT32_MAX;

struct UndirectedEdge {
  std::uint32_t a;
  std::uint32_t b;                // Only this end may be the source.
  std::optional<Literal> choice;  // Independent, and of no other edge. None if it never fails.
};

// A conjunction of literals, each of a node or of an independent choice; or the negation of one.
struct Requirement {
  std::vector<Literal> literals;
  bool negated = false;
};

// A problem in which each atom says that a node of an undirected graph is connected to the source.
struct Network {
  std::size_t nodes = 0;  // More than the highest; some have no edges.
  std::vector<UndirectedEdge> edges;
  // By node: the choice without which it connects nothing, if it can fail. It is of no edge.
  std::vector<std::optional<Literal>> guards;
  std::vector<Literal> evidence;  // Of nodes and choices.
  std::vector<Requirement> queries;
};

// Nothing if the problem is not one. The simplifier leaves two arcs for an edge, each with a choice
// of its own, or only the arc that is of use. `are_alike` says if two choices are equally probable.
std::optional<Network> read_network(const Problem& problem,
                                    FunctionRef<bool(Literal, Literal)> are_alike);

}  // namespace oddslog::frontier
