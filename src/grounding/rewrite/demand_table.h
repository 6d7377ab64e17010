#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <vector>

#include "grounding/rewrite/cardinality.h"
#include "grounding/rewrite/datalog.h"

namespace oddslog {

// For each column, whether a call binds it.
using Adornment = std::vector<bool>;

// A magic predicate.
struct Demand {
  RelationId relation;
  Adornment adornment;
  std::optional<RelationId> magic;  // None if magic sets are off for the relation.
  double calls;                     // Estimated.
  bool is_seeded;                   // It holds from the start, so calls need no rule for it.
  bool is_doubtful;                 // It may well never be made, so it has nothing evaluated whole.

  // The arguments of the magic atom for a call or a head.
  [[nodiscard]] std::vector<Pattern> bound_part(const std::vector<Pattern>& arguments) const;
};

// Chooses the adornment that serves each call, and lists those whose rules are yet to be rewritten.
class DemandTable {
 public:
  // `in_full` marks the relations that are evaluated whole, whatever their calls bind. The table
  // adds to it. Magic relations are added to `output`.
  DemandTable(const Cardinalities& sizes, std::vector<bool>& in_full, Datalog& output);

  const Demand& demand(RelationId relation, Adornment wanted, double calls, bool is_doubtful);
  const Demand* take_pending();

  // Whether a relation came to be evaluated whole after it had got an adornment, which is waste.
  [[nodiscard]] bool has_waste() const { return has_waste_; }

 private:
  [[nodiscard]] double work(RelationId relation, const Adornment& adornment, double calls) const;
  [[nodiscard]] bool subsumes(const Demand& general, const Adornment& wanted, double calls) const;
  const Demand& add(RelationId relation, Adornment adornment, double calls, bool is_doubtful);

  const Cardinalities& sizes_;
  std::vector<bool>& in_full_;
  Datalog& output_;
  std::deque<Demand> demands_;
  std::vector<std::vector<const Demand*>> by_relation_;
  std::size_t taken_ = 0;
  bool has_waste_ = false;
};

// A kDemand relation that serves `served`, and falls under the grounding limit with it.
RelationId add_demand_relation(Datalog& datalog, RelationId served, std::string name,
                               std::size_t arity);

}  // namespace oddslog
