#include "language/program/meta_calls.h"

#include <vector>

#include "base/hash_map.h"
#include "language/program/body.h"

namespace oddslog {

bool may_call_terms(const Program& program, const HashSet<Signature>& used) {
  std::vector<const Conjunction*> bodies;
  HashSet<const Clause*> reached;
  const auto reach_library = [&](Signature predicate) {
    for (const ClauseSet::Definition& definition : program.library.definitions(predicate)) {
      if (reached.insert(definition.clause).second) bodies.push_back(&definition.clause->body);
    }
  };
  for (const Signature predicate : used) {
    if (program.rules.definitions(predicate).empty()) reach_library(predicate);
  }
  bool has_meta_goal = false;
  const auto scan = [&](const Conjunction& body, bool in_library) {
    for_each_nested_goal(body, [&](const Goal& goal) {
      has_meta_goal = has_meta_goal || goal.kind == Goal::Kind::kMeta;
      if (in_library && goal.kind == Goal::Kind::kCall) reach_library(goal.predicate);
    });
  };
  for (const Clause& clause : program.rules.clauses()) scan(clause.body, false);
  for (const auto* requests : {&program.queries, &program.evidence}) {
    for (const Request& request : *requests) scan(request.body, false);
  }
  while (!bodies.empty()) {
    const Conjunction& body = *bodies.back();
    bodies.pop_back();
    scan(body, true);
  }
  return has_meta_goal;
}

}  // namespace oddslog
