#include "grounding/bottom_up/deferred.h"

#include <algorithm>
#include <utility>

#include "grounding/bottom_up/aggregates.h"

namespace oddslog {

void DeferredRelations::add(RelationId deferred) {
  const Relation& relation = model_.program[deferred];
  if (relation.demand == relation.source) return;  // No rule that is evaluated asks for it.
  const auto later = std::find_if(backlogs_.begin(), backlogs_.end(), [&](const Backlog& backlog) {
    return model_.program[backlog.relation].stratum > relation.stratum;
  });
  backlogs_.insert(later, {deferred});
}

void DeferredRelations::note_revisions(RelationId relation) {
  if (model_[relation].revised.empty()) return;
  for (Backlog& backlog : backlogs_) {
    if (model_.program[backlog.relation].demand != relation) continue;
    for (const Row row : model_[relation].revised) {
      if (row < backlog.decided) backlog.again.push_back(row);
    }
  }
}

bool DeferredRelations::is_waiting(const Backlog& backlog) const {
  const Extension& demand = model_[model_.program[backlog.relation].demand];
  return backlog.decided < demand.visible_end || !backlog.again.empty();
}

bool DeferredRelations::decide_next(FunctionRef<void(RelationId)> touched, const Budget& budget) {
  std::optional<std::uint32_t> stratum;
  for (Backlog& backlog : backlogs_) {
    const Relation& relation = model_.program[backlog.relation];
    if (stratum && relation.stratum > *stratum) break;
    if (!is_waiting(backlog)) continue;
    stratum = relation.stratum;
    touched(backlog.relation);
    if (relation.role == Relation::Role::kAggregate) {
      fold_groups(model_, backlog.relation,
                  std::exchange(backlog.folded, model_[relation.source].visible_end),
                  std::exchange(backlog.decided, model_[relation.demand].visible_end), terms_,
                  budget);
    }
    for (const Row row : backlog.again) decide(backlog.relation, row);
    backlog.again.clear();
    while (backlog.decided < model_[relation.demand].visible_end) {
      budget.check();
      decide(backlog.relation, backlog.decided++);
    }
  }
  return stratum.has_value();
}

void DeferredRelations::decide(RelationId complement, Row demand_row) {
  const Relation& relation = model_.program[complement];
  const Term* values = model_[relation.demand].tuples().cells(demand_row);
  const Extension& negated = model_[relation.source];
  const Row negated_row = negated.atoms.find(values);
  const bool is_possible = negated_row != kNoRow;
  if (is_possible && (!model_.program[relation.source].traced || negated.is_sure(negated_row))) {
    return;
  }
  const Row row = model_[complement].atoms.insert(values);
  if (!relation.traced) return;
  if (!is_possible && relation.stratified) model_[complement].make_sure(row);
  consumer_.complement({complement, row}, {relation.demand, demand_row},
                       {relation.source, negated_row});
}

}  // namespace oddslog
