#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/grouped.h"
#include "problem/lineage/problem.h"

namespace oddslog {

enum class ChoiceRole : std::uint8_t {
  kShared,    // Its group needs a variable.
  kPrivate,   // Occurs once, and so is only a weight of its rule.
  kSelector,  // Its group only picks the head of one body, as in an annotated disjunction.
};

// A lineage as a Bayesian network, whose nodes are components of atoms, each after those it reads.
// A component is a cycle, or atoms that selectors choose between, or else one atom.
struct Condensation {
  // A group of more than `most_selectors` choices counts as shared.
  Condensation(const Problem& problem, std::size_t most_selectors);

  // The head of the one rule that has this literal, of a choice that is not shared.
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
  void find_roles(const Problem& problem, std::size_t most_selectors);
  [[nodiscard]] bool share_one_body(const Lineage& lineage, std::span<const Literal> group) const;
  void find_components(const Lineage& lineage);
  void find_layers(const Lineage& lineage);
  bool demote_selectors_in_cycles(const Lineage& lineage);

  std::vector<Occurrence> occurrences_;
};

}  // namespace oddslog
