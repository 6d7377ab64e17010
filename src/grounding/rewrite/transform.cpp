#include "grounding/rewrite/transform.h"

#include <algorithm>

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

void reshape(Datalog& datalog, Tracing tracing) {
  // A cycle through negation is reported as it was written.
  const bool minimises =
      !tracing.idle_choices && std::ranges::all_of(datalog.relations, &Relation::stratified);
  if (minimises) {
    unfold_renamings(datalog);
    minimise_rules(datalog);
  }
  project_unread_columns(datalog);
  linearise_closures(datalog);
  if (minimises) unfold_renamings(datalog);  // Those that the last passes have left.
  merge_repeated_rows(datalog);
  mark_traced(datalog, {tracing.certain_atoms});
  store_partial_results(datalog);
  factorise_bodies(datalog);
}

}  // namespace

Datalog transform(Datalog datalog, Tracing tracing, const Context& context) {
  if (datalog.settings.join_order == JoinOrder::kCost) remove_barren_rules(datalog);
  if (datalog.settings.reshapes()) reshape(datalog, tracing);
  mark_traced(datalog, {tracing.certain_atoms});
  require_certain_aggregates(datalog);
  datalog = apply_magic_sets(datalog, context);
  mark_traced(datalog, tracing);
  return datalog;
}

}  // namespace oddslog
