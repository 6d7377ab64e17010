#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "problem/lineage/problem.h"

namespace oddslog {

// Copies what some literals depend on out of a lineage, in time proportional to that cone. Keep
// one for each thread, and reuse it. The lineage must outlive it.
class ConeExtractor {
 public:
  explicit ConeExtractor(const Lineage& lineage);

  // The queries and the evidence keep their positions; an atom's rules and their literals keep
  // their order. A group keeps only the alternatives that the cone mentions.
  Problem extract(std::span<const Literal> queries, std::span<const Literal> evidence = {});

  // What the atoms and the choices of the last cone are in the whole lineage.
  [[nodiscard]] std::span<const AtomId> atoms() const { return atoms_; }
  [[nodiscard]] std::span<const ChoiceId> choices() const { return choices_; }

 private:
  static constexpr std::size_t kPage = 1024;

  std::uint32_t& number(Literal literal);
  void visit(std::span<const Literal> literals);
  void copy_choices(Lineage& cone);
  Literal renamed(Literal literal);

  const Lineage* lineage_;
  // One more than the id in the cone, or 0, by literal. Pages are made when first touched.
  std::vector<std::unique_ptr<std::array<std::uint32_t, kPage>>> pages_;
  std::vector<AtomId> atoms_;
  std::vector<ChoiceId> choices_;
};

}  // namespace oddslog
