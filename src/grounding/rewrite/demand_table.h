#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "grounding/rewrite/cardinality.h"
#include "grounding/rewrite/datalog.h"

namespace oddslog {

// The column in which only the values of the share are wanted, if there is one.
using SharedColumn = std::optional<std::uint32_t>;

// What a call asks for.
struct Adornment {
  std::vector<bool> bound;  // By column.
  SharedColumn shared;

  [[nodiscard]] std::size_t count_bound() const { return std::ranges::count(bound, true); }
  auto operator<=>(const Adornment&) const = default;
};

// The relations that are evaluated whatever their calls bind: wholly, or for all of a share.
using InFull = std::set<std::pair<RelationId, SharedColumn>>;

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
  // It adds to `in_full`, and magic relations to `output`.
  DemandTable(const Cardinalities& sizes, InFull& in_full, Datalog& output);

  const Demand& demand(RelationId relation, Adornment wanted, double calls, bool is_doubtful);
  const Demand* take_pending();

  // Whether a relation came to be evaluated whole after it had got an adornment, which is waste.
  [[nodiscard]] bool has_waste() const { return has_waste_; }
  // The column in which all atoms that the relation will get have the share's values.
  [[nodiscard]] SharedColumn always_shared(RelationId relation) const;

 private:
  [[nodiscard]] double rows(RelationId relation, SharedColumn shared) const;
  [[nodiscard]] bool asks_for_most(RelationId relation, const Adornment& wanted,
                                   double calls) const;
  [[nodiscard]] double work(RelationId relation, const Adornment& adornment, double calls) const;
  [[nodiscard]] bool subsumes(const Demand& general, const Adornment& wanted, double calls) const;
  const Demand& add(RelationId relation, Adornment adornment, double calls, bool is_doubtful);

  const Cardinalities& sizes_;
  InFull& in_full_;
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
