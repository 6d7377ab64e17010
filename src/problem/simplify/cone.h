#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/id_table.h"
#include "problem/lineage/problem.h"

namespace oddslog {

// Copies what some literals depend on out of a lineage, in time proportional to that cone. Keep
// one for each thread, and reuse it. The lineage must outlive it.
//
// Atoms are numbered breadth first, so cones that differ only in their probabilities come out
// alike. An atom's rules and their literals keep their order. A group keeps only the alternatives
// that the cone mentions.
class ConeExtractor {
 public:
  explicit ConeExtractor(const Lineage& lineage) : lineage_(&lineage) {}

  // The queries and the evidence keep their positions.
  Problem extract(std::span<const Literal> queries, std::span<const Literal> evidence = {});

  // The same in steps, which allocate nothing once warm. The first two return false, and spoil the
  // cone, if it has more than `most` atoms, rules and literals.
  bool begin(std::span<const Literal> queries, std::size_t most);
  bool observe(std::span<const Literal> evidence, std::size_t most);
  const Problem& finish();

  // What the atoms and the choices of the last cone are in the whole lineage.
  [[nodiscard]] std::span<const AtomId> atoms() const { return atoms_; }
  [[nodiscard]] std::span<const ChoiceId> choices() const { return choices_; }

 private:
  std::uint32_t& number(Literal literal);
  void make_room(std::size_t literals);
  Literal renamed(Literal literal);
  bool copy_atoms(std::size_t most);
  void gather_groups();

  const Lineage* lineage_;
  IdTable numbers_;  // Of `atoms_` and `choices_`.
  Buffer<AtomId> atoms_;
  Buffer<ChoiceId> choices_;
  Problem cone_;
};

}  // namespace oddslog
