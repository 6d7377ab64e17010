#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/hash_map.h"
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
  bool is_signed = false;   // It has two values, and a sum over it subtracts the second.

  [[nodiscard]] bool is_level() const { return cycle != 0; }
  [[nodiscard]] bool alternates() const { return is_level() || is_signed; }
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

// Whether a table is better off storing only the entries that are not zero.
inline bool is_sparse(std::size_t nonzero, double entries) {
  return entries >= 1024 && 8 * static_cast<double>(nonzero) <= entries;
}

// For each sparse table, by its number: where its entries would be in a dense one, ascending.
using SparseTables = HashMap<std::uint32_t, std::vector<std::uint64_t>>;

// The sum over all variables of the product of the factors is the probability of the evidence.
struct FactorGraph {
  std::vector<Domain> domains;
  // By discrete variable: a factor in which it is the last discrete variable.
  std::vector<std::uint32_t> definitions;
  std::vector<Factor> factors;
  std::vector<Variable> scopes;
  Buffer<Slot> entries;
  SparseTables sparse;  // Of the factors. None has levels.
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
