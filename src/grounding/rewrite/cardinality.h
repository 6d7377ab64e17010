#pragma once

#include <vector>

#include "base/workers.h"
#include "grounding/rewrite/datalog.h"
#include "grounding/rewrite/join_order.h"

namespace oddslog {

struct Cardinality {
  double rows = 1;
  std::vector<double> distinct;  // By column.
};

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
