#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "problem/lineage/problem.h"
#include "problem/simplify/condensation.h"
#include "solvers/junction/decomposer.h"
#include "solvers/junction/factor_graph.h"
#include "solvers/junction/local_model.h"

namespace oddslog::junction {

// The largest group that gets one variable, whose readers each need a table of its size.
std::size_t most_alternatives(const Lineage& lineage);

// Knows what each atom and choice has become in the factor graph, and reads rules in those terms.
class RuleReader {
 public:
  // Gives the shared groups their variables.
  RuleReader(const Problem& problem, const Condensation& condensation, bool symbolic,
             FactorGraph& graph, Tabulator& tabulator, Decomposer& decomposer);

  [[nodiscard]] Seen seen(std::uint32_t atom) const { return seen_[atom]; }
  void set_event(std::uint32_t atom, Event event) { events_[atom] = event; }
  // The atom's event is made from its level when it is first needed.
  void set_level(std::uint32_t atom, Variable level);
  // Not for a choice that is private or a selector.
  Event event(Literal literal);
  // Equal for atoms whose rules read the same variables; 0 if they read none.
  std::uint64_t hash_of_parents(std::span<const std::uint32_t> atoms);

  // The atoms, in this order, are the heads. They must be whole components without cycles.
  void read_model(std::span<const std::uint32_t> atoms, LocalModel& model);
  // Adds the factors for the rules of an atom in a cycle, all of whose atoms have levels.
  void add_cyclic_rules(std::uint32_t atom);
  // Gives the selectors in the atom's rules variables, so that their heads can be read apart.
  void share_selectors(std::uint32_t atom);

 private:
  // A rule's body, sorted by kind. Its events are in `guards_`, its levels in `inner_`.
  struct Body {
    Slot hit = Slot::kOne;  // Of its private choices.
    Slot miss = Slot::kZero;
    const Literal* selector = nullptr;
    bool possible = true;
  };

  [[nodiscard]] std::size_t node(Literal literal) const {
    return literal.is_choice() ? lineage_.atom_count() + raw(literal.choice())
                               : raw(literal.atom());
  }
  [[nodiscard]] bool has_role(Literal literal, ChoiceRole role) const {
    return literal.is_choice() && roles_[raw(literal.choice())] == role;
  }
  Slot weight(Literal choice);
  Slot remainder(ChoiceId leader);
  void add_group(ChoiceId leader);
  Body read_body(std::uint32_t head, std::uint32_t rule);

  const Lineage& lineage_;
  const Condensation& condensation_;
  bool symbolic_;
  FactorGraph& graph_;
  Tabulator& tabulator_;
  Decomposer& decomposer_;
  std::vector<ChoiceRole> roles_;
  std::vector<Seen> seen_;  // By node: the atoms, then the choices.
  std::vector<Event> events_;
  std::vector<Variable> levels_;         // By atom.
  std::vector<std::uint32_t> position_;  // By atom, among the heads of its model.
  LocalModel group_;
  std::vector<Event> guards_;
  std::vector<Variable> inner_;
  std::vector<Effect> effects_;
  std::vector<Literal> selectors_;
};

}  // namespace oddslog::junction
