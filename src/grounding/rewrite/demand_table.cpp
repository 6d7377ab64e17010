#include "grounding/rewrite/demand_table.h"

#include <algorithm>

#include "grounding/rewrite/share.h"

namespace oddslog {
namespace {

// Fewer calls than this are always worth their magic atoms.
constexpr double kManyCalls = 10'000;
// A more general adornment serves a call if that is at most this many times the work.
constexpr double kToleratedWaste = 3;
// What is evaluated beyond a share, every share pays for.
constexpr double kToleratedWasteOfShares = 1.25;

std::string magic_name(const Relation& relation, const Adornment& adornment) {
  std::string name = "mgc_" + relation.name + (adornment.bound.empty() ? "" : "_");
  for (const bool is_bound : adornment.bound) name += is_bound ? 'b' : 'f';
  if (adornment.shared) name += "_share" + std::to_string(*adornment.shared + 1);
  return name;
}

}  // namespace

std::vector<Pattern> Demand::bound_part(const std::vector<Pattern>& arguments) const {
  std::vector<Pattern> part;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (adornment.bound[i]) part.push_back(arguments[i]);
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

DemandTable::DemandTable(const Cardinalities& sizes, InFull& in_full, Datalog& output)
    : sizes_(sizes), in_full_(in_full), output_(output), by_relation_(output.relations.size()) {}

double DemandTable::rows(RelationId relation, SharedColumn shared) const {
  return sizes_[relation].rows / (shared ? output_.settings.sharing->count() : 1);
}

// Magic atoms and answers, but no more answers than there are.
double DemandTable::work(RelationId relation, const Adornment& adornment, double calls) const {
  double keys = 1;
  for (std::uint32_t i = 0; i < adornment.bound.size(); ++i) {
    if (!adornment.bound[i]) continue;
    const double shares = adornment.shared == i ? output_.settings.sharing->count() : 1;
    keys = std::min(keys * sizes_[relation].distinct[i] / shares, 1e30);
  }
  return calls + rows(relation, adornment.shared) * std::min(1.0, calls / keys);
}

bool DemandTable::asks_for_most(RelationId relation, const Adornment& wanted, double calls) const {
  const bool leaves_share = output_.settings.sharing != nullptr && !wanted.shared;
  const double waste = leaves_share ? kToleratedWasteOfShares : kToleratedWaste;
  return wanted.count_bound() == 0 ||
         (calls >= kManyCalls &&
          rows(relation, wanted.shared) <= waste * work(relation, wanted, calls));
}

bool DemandTable::subsumes(const Demand& general, const Adornment& wanted, double calls) const {
  const Adornment& served = general.adornment;
  if (served == wanted) return true;
  if (served.shared && served.shared != wanted.shared) return false;
  if (output_[general.relation].ordered) return served.bound == wanted.bound;
  for (std::size_t i = 0; i < wanted.bound.size(); ++i) {
    if (served.bound[i] && !wanted.bound[i]) return false;
  }
  const auto cost = [&](const Adornment& adornment, double count) {
    return work(general.relation, adornment, count);
  };
  return output_.settings.join_order == JoinOrder::kWritten ||
         cost(served, general.calls + calls) <=
             kToleratedWaste * (cost(served, general.calls) + cost(wanted, calls));
}

const Demand& DemandTable::demand(RelationId relation, Adornment wanted, double calls,
                                  bool is_doubtful) {
  const Relation& callee = output_[relation];
  const std::vector<const Demand*>& known = by_relation_[raw(relation)];
  if (in_full_.contains({relation, {}})) wanted.shared.reset();
  if (output_.settings.magic == Magic::kOff) {
    wanted.bound = callee.inputs;
  } else if (output_.settings.join_order == JoinOrder::kCost && !callee.ordered && !is_doubtful &&
             asks_for_most(relation, wanted, calls) &&
             in_full_.emplace(relation, wanted.shared).second) {
    has_waste_ = has_waste_ || std::ranges::any_of(known, [&](const Demand* earlier) {
                   return !wanted.shared || earlier->adornment.shared == wanted.shared;
                 });
  }
  if (in_full_.contains({relation, wanted.shared})) wanted.bound.assign(callee.arity, false);
  // The newest first: once a relation is evaluated whole, that is its demand.
  const auto general = std::find_if(known.rbegin(), known.rend(), [&](const Demand* demand) {
    return subsumes(*demand, wanted, calls);
  });
  return general != known.rend() ? **general : add(relation, std::move(wanted), calls, is_doubtful);
}

const Demand& DemandTable::add(RelationId relation, Adornment adornment, double calls,
                               bool is_doubtful) {
  const bool is_in_full = in_full_.contains({relation, adornment.shared});
  Demand demand{relation, std::move(adornment), {}, calls, true, is_doubtful && !is_in_full};
  if (output_.settings.magic != Magic::kOff || output_[relation].has_inputs()) {
    demand.magic =
        add_demand_relation(output_, relation, magic_name(output_[relation], demand.adornment),
                            demand.adornment.count_bound());
    output_[*demand.magic].recursive = output_[relation].recursive;
    demand.is_seeded = is_in_full;
    if (demand.is_seeded) output_.seeds.push_back({*demand.magic, {}});
  }
  by_relation_[raw(relation)].push_back(&demands_.emplace_back(std::move(demand)));
  return demands_.back();
}

SharedColumn DemandTable::always_shared(RelationId relation) const {
  if (raw(relation) >= by_relation_.size() || by_relation_[raw(relation)].empty()) return {};
  const std::vector<const Demand*>& known = by_relation_[raw(relation)];
  const SharedColumn first = known[0]->adornment.shared;
  const auto agrees = [&](const Demand* demand) { return demand->adornment.shared == first; };
  return std::ranges::all_of(known, agrees) ? first : std::nullopt;
}

const Demand* DemandTable::take_pending() {
  return taken_ < demands_.size() ? &demands_[taken_++] : nullptr;
}

}  // namespace oddslog
