#include "grounding/rewrite/demand_table.h"

#include <algorithm>

namespace oddslog {
namespace {

// Fewer calls than this are always worth their magic atoms.
constexpr double kManyCalls = 10'000;
// A more general adornment serves a call if that is at most this many times the work.
constexpr double kToleratedWaste = 3;

}  // namespace

std::vector<Pattern> Demand::bound_part(const std::vector<Pattern>& arguments) const {
  std::vector<Pattern> part;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (adornment[i]) part.push_back(arguments[i]);
  }
  return part;
}

RelationId add_demand_relation(Datalog& datalog, RelationId served, std::string name,
                               std::size_t arity) {
  return datalog.add({.role = Relation::Role::kDemand,
                      .arity = static_cast<std::uint32_t>(arity),
                      .name = std::move(name),
                      .predicate = datalog[served].predicate,
                      .auxiliary = true,
                      .where = datalog[served].where,
                      .growing = datalog[served].growing});
}

DemandTable::DemandTable(const Cardinalities& sizes, std::vector<bool>& in_full, Datalog& output)
    : sizes_(sizes), in_full_(in_full), output_(output), by_relation_(in_full.size()) {}

// Magic atoms and answers, but no more answers than there are.
double DemandTable::work(RelationId relation, const Adornment& adornment, double calls) const {
  const Cardinality& size = sizes_[relation];
  double keys = 1;
  for (std::size_t i = 0; i < adornment.size(); ++i) {
    if (adornment[i]) keys = std::min(keys * size.distinct[i], 1e30);
  }
  return calls + size.rows * std::min(1.0, calls / keys);
}

bool DemandTable::subsumes(const Demand& general, const Adornment& wanted, double calls) const {
  if (general.adornment == wanted) return true;
  if (output_[general.relation].ordered) return false;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (general.adornment[i] && !wanted[i]) return false;
  }
  const auto cost = [&](const Adornment& adornment, double count) {
    return work(general.relation, adornment, count);
  };
  return output_.settings.join_order == JoinOrder::kWritten ||
         cost(general.adornment, general.calls + calls) <=
             kToleratedWaste * (cost(general.adornment, general.calls) + cost(wanted, calls));
}

const Demand& DemandTable::demand(RelationId relation, Adornment wanted, double calls,
                                  bool is_doubtful) {
  const Relation& callee = output_[relation];
  std::vector<const Demand*>& known = by_relation_[raw(relation)];
  if (output_.settings.magic == Magic::kOff) {
    wanted = callee.inputs;
  } else if (output_.settings.join_order == JoinOrder::kCost && !callee.ordered && !is_doubtful &&
             !in_full_[raw(relation)]) {
    const bool is_free = std::find(wanted.begin(), wanted.end(), true) == wanted.end();
    const bool asks_for_most =
        calls >= kManyCalls &&
        sizes_[relation].rows <= kToleratedWaste * work(relation, wanted, calls);
    if (is_free || asks_for_most) {
      in_full_[raw(relation)] = true;
      has_waste_ = has_waste_ || !known.empty();
    }
  }
  if (in_full_[raw(relation)]) wanted.assign(wanted.size(), false);
  // The newest first: once a relation is evaluated whole, that is its demand.
  const auto general = std::find_if(known.rbegin(), known.rend(), [&](const Demand* demand) {
    return subsumes(*demand, wanted, calls);
  });
  return general != known.rend() ? **general : add(relation, std::move(wanted), calls, is_doubtful);
}

const Demand& DemandTable::add(RelationId relation, Adornment adornment, double calls,
                               bool is_doubtful) {
  Demand demand{
      relation, std::move(adornment), {}, calls, true, is_doubtful && !in_full_[raw(relation)]};
  if (output_.settings.magic != Magic::kOff || output_[relation].has_inputs()) {
    std::string name = "mgc_" + output_[relation].name + (demand.adornment.empty() ? "" : "_");
    for (const bool is_bound : demand.adornment) name += is_bound ? 'b' : 'f';
    demand.magic =
        add_demand_relation(output_, relation, std::move(name),
                            std::count(demand.adornment.begin(), demand.adornment.end(), true));
    output_[*demand.magic].recursive = output_[relation].recursive;
    demand.is_seeded = in_full_[raw(relation)];
    if (demand.is_seeded) output_.seeds.push_back({*demand.magic, {}});
  }
  by_relation_[raw(relation)].push_back(&demands_.emplace_back(std::move(demand)));
  return demands_.back();
}

const Demand* DemandTable::take_pending() {
  return taken_ < demands_.size() ? &demands_[taken_++] : nullptr;
}

}  // namespace oddslog
