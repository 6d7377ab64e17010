#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "problem/lineage/lineage.h"
#include "solvers/arithmetic/inputs.h"
#include "solvers/arithmetic/tape.h"

namespace oddslog::junction {

using Variable = std::uint32_t;
inline constexpr Variable kNoVariable = UINT32_MAX;

// A variable is discrete, or it is the level of an atom in a cycle.
struct Domain {
  std::uint32_t size = 0;   // Of a discrete variable.
  std::uint32_t cycle = 0;  // Of a level, from 1. Only levels of one cycle are compared.

  [[nodiscard]] bool is_level() const { return cycle != 0; }
};

// The event that a discrete variable takes one of some values. A constant if there is no variable.
struct Event {
  Variable variable = kNoVariable;
  std::uint32_t begin = 0;  // The values, ascending, in FactorGraph::values.
  std::uint32_t end = 0;
  bool negated = false;

  [[nodiscard]] bool is_constant() const { return variable == kNoVariable; }
  Event operator~() const { return {variable, begin, end, !negated}; }
};
inline constexpr Event kNever;
inline constexpr Event kAlways{.negated = true};

// A table over discrete variables, the last of which runs fastest. With levels in its scope, each
// entry is a pair: the weight where level(head) <= max level(body), and the weight elsewhere. The
// maximum of no levels is 0, and a missing head is at infinity.
struct Factor {
  std::uint32_t scope_begin;  // Discrete variables, then the head, then the body.
  std::uint32_t scope_end;
  std::uint32_t first_entry;
  std::uint8_t levels = 0;
  bool has_head = false;
};

// The sum over all variables of the product of the factors is the probability of the evidence.
struct FactorGraph {
  std::vector<Domain> domains;
  // By discrete variable: a factor in which it is the last discrete variable.
  std::vector<std::uint32_t> definitions;
  std::vector<Factor> factors;
  std::vector<Variable> scopes;
  Buffer<Slot> entries;
  Tape tape;
  std::vector<std::uint32_t> values{1};  // Begins with that of `is_true`.
  std::vector<Event> queries;

  // The next factor must define it, if it is discrete.
  Variable add_variable(Domain domain) {
    domains.push_back(domain);
    definitions.push_back(factors.size());
    return domains.size() - 1;
  }
  // Returns the entries, all zero.
  std::span<Slot> add_factor(std::span<const Variable> scope, std::size_t size,
                             std::uint8_t levels = 0, bool has_head = false) {
    const auto begin = static_cast<std::uint32_t>(scopes.size());
    scopes.insert(scopes.end(), scope.begin(), scope.end());
    factors.push_back({begin, static_cast<std::uint32_t>(scopes.size()),
                       static_cast<std::uint32_t>(entries.size()), levels, has_head});
    entries.resize(entries.size() + size, Slot::kZero);
    return {entries.end() - size, size};
  }

  [[nodiscard]] std::span<const Variable> scope(const Factor& factor) const {
    return {scopes.data() + factor.scope_begin, scopes.data() + factor.scope_end};
  }
  // The event that a variable has the value 1.
  static Event is_true(Variable variable) { return {variable, 0, 1}; }
  [[nodiscard]] std::span<const std::uint32_t> listed(const Event& event) const {
    return {values.data() + event.begin, values.data() + event.end};
  }
  [[nodiscard]] bool holds(const Event& event, std::uint32_t value) const {
    return std::ranges::binary_search(listed(event), value) != event.negated;
  }
};

// Thrown, and caught, within planning.
struct TooCostly {};

}  // namespace oddslog::junction
