#include "grounding/bottom_up/complements.h"

#include <algorithm>

namespace oddslog {

void Complements::add(RelationId complement) {
  const Relation& relation = model_.program[complement];
  if (relation.demand == relation.negated) return;  // No rule that is evaluated asks for it.
  const auto later = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
    return model_.program[entry.relation].stratum > relation.stratum;
  });
  entries_.insert(later, {complement});
}

void Complements::note_revisions(RelationId relation) {
  if (model_[relation].revised.empty()) return;
  for (Entry& entry : entries_) {
    if (model_.program[entry.relation].demand != relation) continue;
    for (const Row row : model_[relation].revised) {
      if (row < entry.decided) entry.again.push_back(row);
    }
  }
}

bool Complements::is_waiting(const Entry& entry) const {
  const Extension& demand = model_[model_.program[entry.relation].demand];
  return entry.decided < demand.visible_end || !entry.again.empty();
}

bool Complements::decide_next(FunctionRef<void(RelationId)> touched, const Budget& budget) {
  std::optional<std::uint32_t> stratum;
  for (Entry& entry : entries_) {
    const Relation& relation = model_.program[entry.relation];
    if (stratum && relation.stratum > *stratum) break;
    if (!is_waiting(entry)) continue;
    stratum = relation.stratum;
    touched(entry.relation);
    for (const Row row : entry.again) decide(entry.relation, row);
    entry.again.clear();
    while (entry.decided < model_[relation.demand].visible_end) {
      budget.check();
      decide(entry.relation, entry.decided++);
    }
  }
  return stratum.has_value();
}

void Complements::decide(RelationId complement, Row demand_row) {
  const Relation& relation = model_.program[complement];
  const Term* values = model_[relation.demand].tuples().cells(demand_row);
  const Extension& negated = model_[relation.negated];
  const Row negated_row = negated.atoms.find(values);
  const bool is_possible = negated_row != kNoRow;
  if (is_possible && (!model_.program[relation.negated].traced || negated.is_sure(negated_row))) {
    return;
  }
  const Row row = model_[complement].atoms.insert(values);
  if (!relation.traced) return;
  if (!is_possible && relation.stratified) model_[complement].make_sure(row);
  consumer_.complement({complement, row}, {relation.demand, demand_row},
                       {relation.negated, negated_row});
}

}  // namespace oddslog
