#pragma once

#include <cstdint>
#include <vector>

#include "base/grouped.h"
#include "problem/lineage/structure.h"

// A lineage as a graph, for those who follow it from bodies to heads.
namespace oddslog {

// The atoms are the first vertices. Each group of choices is one more, at the place of its leader.
inline std::uint32_t vertex_of(const Lineage& lineage, Literal literal) {
  if (!literal.is_choice()) return raw(literal.atom());
  return static_cast<std::uint32_t>(lineage.atom_count()) + raw(lineage.leader(literal.choice()));
}

// By the code of a literal: the rules that have it, once for each time that they do.
inline Adjacency rule_readers(const Lineage& lineage) {
  return {literal_codes(lineage), [&](auto add) {
            for (std::uint32_t rule = 0; rule < lineage.rule_count(); ++rule) {
              for (const Literal literal : lineage.body(rule)) add(literal.code(), rule);
            }
          }};
}

// By rule.
inline std::vector<AtomId> rule_heads(const Lineage& lineage) {
  std::vector<AtomId> heads;
  heads.reserve(lineage.rule_count());
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    heads.resize(lineage.rules_end(AtomId{atom}), AtomId{atom});
  }
  return heads;
}

}  // namespace oddslog
