#include "grounding/rewrite/transform.h"

#include "grounding/rewrite/errors.h"
#include "grounding/rewrite/factorise.h"
#include "grounding/rewrite/linearise.h"
#include "grounding/rewrite/magic.h"
#include "grounding/rewrite/merge_repeats.h"
#include "grounding/rewrite/minimise.h"
#include "grounding/rewrite/partial_results.h"
#include "grounding/rewrite/project.h"

namespace oddslog {
namespace {

// An aggregate that depends on itself counts as traced too.
void require_certain_aggregates(const Datalog& datalog) {
  for (const Relation& relation : datalog.relations) {
    if (relation.role != Relation::Role::kAggregate || !relation.traced) continue;
    throw needs_default_method(relation.where, "aggregates over uncertain items");
  }
}

}  // namespace

Datalog transform(Datalog datalog, Tracing tracing, const Context& context) {
  const Tracing of_atoms{tracing.certain_atoms, false};
  if (datalog.settings.join_order == JoinOrder::kCost) remove_barren_rules(datalog);
  if (datalog.settings.reshapes()) {
    if (!tracing.idle_choices) minimise_rules(datalog);
    project_unread_columns(datalog);
    linearise_closures(datalog);
    merge_repeated_rows(datalog);
    mark_traced(datalog, of_atoms);
    store_partial_results(datalog);
    factorise_bodies(datalog);
  }
  mark_traced(datalog, of_atoms);
  require_certain_aggregates(datalog);
  datalog = apply_magic_sets(datalog, context);
  mark_traced(datalog, tracing);
  return datalog;
}

}  // namespace oddslog
