#pragma once

#include <vector>

#include "base/workers.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/join_order.h"

namespace oddslog {

// Of the given facts that a constant of the atom selects. Null unless it has a constant in a column
// with many repeats: only there can one value be far from the average.
const Cardinality* selected_cardinality(const Subgoal& atom, const Datalog& datalog);

// The sizes of all relations if they were evaluated in full: counted for facts, else estimated.
class Cardinalities {
 public:
  // Needs the facts loaded, and the program before magic sets.
  Cardinalities(const Datalog& datalog, const Workers& workers);

  const Cardinality& operator[](RelationId id) const { return sizes_[raw(id)]; }

  // The order in which a rule passes bindings sideways, given the variables that its call binds.
  [[nodiscard]] Ordering order(const Rule& rule, const VariableSet& bound,
                               JoinQuestion::Preference preference) const;

 private:
  void count_facts(const Workers& workers);
  void estimate(RelationId id, const std::vector<std::uint32_t>& rules,
                const std::vector<std::uint32_t>& component_of);

  const Datalog& datalog_;
  std::vector<Cardinality> sizes_;
};

}  // namespace oddslog
