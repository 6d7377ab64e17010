#include "grounding/rewrite/merge_repeats.h"

#include <vector>

#include "base/hash_map.h"
#include "grounding/rewrite/variable_set.h"

namespace oddslog {
namespace {

constexpr double kCopiesWorthMerging = 1.5;

Rule merging_rule(Datalog& datalog, RelationId table) {
  const Relation& given = datalog[table];
  const std::uint32_t arity = given.arity;
  const RelationId merged = datalog.add({.arity = arity,
                                         .name = given.name + "_merged",
                                         .predicate = given.predicate,
                                         .inputs = std::vector<bool>(arity)});
  const std::vector<Pattern> columns = distinct_variables(arity);
  return {merged, columns, {{.relation = table, .arguments = columns}}, {}, arity};
}

}  // namespace

void merge_repeated_rows(Datalog& datalog) {
  HashMap<RelationId, RelationId> merged;
  std::vector<Rule> definitions;
  for (Rule& rule : datalog.rules) {
    if (rule.body.size() < 2 || datalog[rule.head].is_bag) continue;
    for (Subgoal& subgoal : rule.body) {
      FactTable* facts = subgoal.is_atom() ? datalog[subgoal.relation].facts : nullptr;
      if (facts == nullptr || facts->census().copies(facts->tuples()) < kCopiesWorthMerging)
        continue;
      const auto [entry, is_new] = merged.try_emplace(subgoal.relation);
      if (is_new)
        entry->second = definitions.emplace_back(merging_rule(datalog, subgoal.relation)).head;
      subgoal.relation = entry->second;
    }
  }
  datalog.rules.insert(datalog.rules.end(), definitions.begin(), definitions.end());
}

}  // namespace oddslog
