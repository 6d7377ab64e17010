#pragma once

#include <cstdint>
#include <vector>

#include "base/grouped.h"
#include "problem/lineage/problem.h"

namespace oddslog::junction {

enum class ChoiceRole : std::uint8_t {
  kShared,    // Its group needs a variable.
  kPrivate,   // Occurs once, and so is only a weight of its rule.
  kSelector,  // Its group only picks the head of one body, as in an annotated disjunction.
};

// The atoms in the order and the sets in which they get their variables. A component is a cycle, or
// atoms that selectors choose between, or else one atom.
struct Condensation {
  explicit Condensation(const Problem& problem);

  // The head of the one rule that has this literal of a selector.
  [[nodiscard]] std::uint32_t head_of(Literal selector) const {
    return occurrences_[place(selector)].head;
  }
  // The literals that pick the heads: a group's choices, or a lone choice and its negation.
  static void selectors(const Lineage& lineage, ChoiceId leader, std::vector<Literal>& literals);

  Adjacency members;  // By component.
  Adjacency layers;   // Components read only those of earlier layers.
  std::vector<std::uint32_t> component_of;
  std::vector<bool> cyclic;       // By component.
  std::vector<ChoiceRole> roles;  // By choice.

 private:
  struct Occurrence {
    std::uint32_t count = 0;
    std::uint32_t rule = 0;
    std::uint32_t head = 0;
  };

  static std::size_t place(Literal choice) {
    return 2 * raw(choice.choice()) + choice.is_negative();
  }
  void find_roles(const Problem& problem);
  [[nodiscard]] bool share_one_body(const Lineage& lineage, std::span<const Literal> group) const;
  void find_components(const Lineage& lineage);
  void find_layers(const Lineage& lineage);
  bool demote_selectors_in_cycles(const Lineage& lineage);

  std::vector<Occurrence> occurrences_;
};

// Whether a group is small enough for one variable, whose readers each need a table of its size.
bool fits_one_variable(const Lineage& lineage, std::size_t group_size);

}  // namespace oddslog::junction
