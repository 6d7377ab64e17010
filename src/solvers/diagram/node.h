#pragma once

#include <cstdint>

#include "base/ids.h"

namespace oddslog {

// A Boolean function held by a Diagrams. Equivalent functions are the same Node. The lowest bit
// negates, so a function and its negation share all their storage.
enum class Node : std::uint32_t { kFalse, kTrue };

constexpr Node operator~(Node node) { return Node{raw(node) ^ 1}; }
constexpr Node negate_if(bool negate, Node node) { return negate ? ~node : node; }
constexpr bool is_constant(Node node) { return raw(node) < 2; }
constexpr bool is_negated(Node node) { return (raw(node) & 1) != 0; }
constexpr Node positive(Node node) { return negate_if(is_negated(node), node); }
// The same for a node and its negation, and larger than that of any node it is made of.
constexpr std::uint32_t index_of(Node node) { return raw(node) >> 1; }

// One case of a decision: where `prime` holds, the function is `sub`.
struct Element {
  Node prime;
  Node sub;

  bool operator==(const Element&) const = default;
};

}  // namespace oddslog
