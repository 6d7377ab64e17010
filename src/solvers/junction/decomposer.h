#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solvers/junction/factor_graph.h"
#include "solvers/junction/local_model.h"

namespace oddslog::junction {

// Adds small factors that together stand for something too wide for one table.
class Decomposer {
 public:
  Decomposer(FactorGraph& graph, Tabulator& tabulator) : graph_(graph), tabulator_(tabulator) {}

  // The one head of the local model, through a chain of variables that say "caused so far".
  Event chain_of_causes(const LocalModel& model);
  // The choices of a group, through a chain of variables that say "not yet, here, or earlier".
  // The local model has one cause, without guards, whose effects are the heads in order.
  void chain_of_alternatives(const LocalModel& model, std::vector<Event>& events);
  // Observes that the one head of the local model is true, as "anything" less "every cause misses".
  // Both terms are products over the causes, so one signed variable is all that joins them
  // (Heckerman 1989; Díez and Galán 2003).
  void require_a_cause(const LocalModel& model);

  // The level of an atom in a cycle. None if the atom is seen to be false: it is at infinity.
  Variable add_level(std::uint32_t cycle, Seen seen);
  // `head :- body, guards`, which fails to fire with the chance `miss`. Spoils `body`.
  void add_rule(Variable head, std::vector<Variable>& body, std::span<const Event> guards,
                Slot miss);
  // The event that the level is finite.
  Event truth_of(Variable level);

 private:
  // Leaves in `guards_` at most `most` events, none constant, with the same conjunction. False if
  // that never holds.
  bool condense(std::span<const Event> guards, std::size_t most);
  Event define_head(const LocalModel& model);
  void add_short_rule(Variable head, std::span<const Variable> body, Event guard, Slot miss);
  void add_misses(Event guard, std::size_t width, Slot miss, std::uint8_t levels, bool has_head);

  FactorGraph& graph_;
  Tabulator& tabulator_;
  LocalModel pair_;
  LocalModel link_;
  LocalModel narrow_;
  std::vector<Event> guards_;
  std::vector<Event> events_;
  std::vector<Variable> scope_;
};

}  // namespace oddslog::junction
