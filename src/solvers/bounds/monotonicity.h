#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "problem/lineage/lineage.h"
#include "problem/lineage/structure.h"

namespace oddslog::bounding {

// Which inequalities hold where in a lineage.
class Monotonicity {
 public:
  Monotonicity(const Lineage& lineage, const AtomComponents& components, const Budget& budget);

  // A choice outside any group, that has one sign throughout and is never twice in a body.
  [[nodiscard]] bool regular(ChoiceId choice) const { return choices_[raw(choice)] >= kRegular; }
  // A regular choice that is independent of whatever can be derived before its rule fires: it has
  // one rule, or two that are the directions of an undirected edge.
  [[nodiscard]] bool fresh(ChoiceId choice) const { return choices_[raw(choice)] == kFresh; }

  // Depends only on positive atoms and regular choices. Such events are positively correlated
  // (Harris, 1960).
  [[nodiscard]] bool monotone(AtomId atom) const { return atoms_[raw(atom)] >= kRegular; }
  // Monotone, and each minimal proof is a path that meets no choice twice. Giving any literal an
  // independent copy then makes the atom no less probable (Gatterbauer and Suciu, 2014).
  [[nodiscard]] bool dissociable(AtomId atom) const { return atoms_[raw(atom)] >= kOncePerPath; }

 private:
  enum Grade : std::uint8_t { kAny, kRegular, kOncePerPath, kFresh };

  void grade_choices(const Lineage& lineage, const Budget& budget);
  [[nodiscard]] Grade grade_rule(std::span<const Literal> body) const;

  std::vector<Grade> choices_;
  std::vector<Grade> atoms_;
};

}  // namespace oddslog::bounding
