#include "grounding/rewrite/analysis.h"

#include <algorithm>
#include <utility>

#include "base/components.h"

namespace oddslog {
namespace {

bool has_compound(const std::vector<Pattern>& patterns) {
  return std::any_of(patterns.begin(), patterns.end(),
                     [](const Pattern& pattern) { return pattern.is_compound(); });
}

bool rule_may_raise(const Rule& rule) {
  const bool computes_probability =
      rule.draw && rule.draw->clause->heads[rule.draw->alternative].probability->is_compound();
  return computes_probability || std::any_of(rule.body.begin(), rule.body.end(), may_raise);
}

// Sets the flag on every relation that depends, through relations that `admits`, on one with it.
template <typename Admits>
void spread(Datalog& datalog, bool Relation::*flag, Admits admits) {
  const auto dependencies = datalog.dependencies();
  std::vector<std::vector<std::uint32_t>> readers(dependencies.size());
  std::vector<std::uint32_t> flagged;
  for (std::uint32_t i = 0; i < dependencies.size(); ++i) {
    for (const std::uint32_t read : dependencies[i]) readers[read].push_back(i);
    if (datalog.relations[i].*flag) flagged.push_back(i);
  }
  while (!flagged.empty()) {
    const std::uint32_t next = flagged.back();
    flagged.pop_back();
    for (const std::uint32_t reader : readers[next]) {
      Relation& relation = datalog.relations[reader];
      if (admits(relation) && !std::exchange(relation.*flag, true)) flagged.push_back(reader);
    }
  }
}

}  // namespace

bool may_raise(const Subgoal& subgoal) {
  return subgoal.kind == Subgoal::Kind::kError ||
         (subgoal.builtin != nullptr && subgoal.builtin->nature != Builtin::Nature::kTest);
}

bool is_opaque(const Subgoal& subgoal) {
  if (subgoal.negated || subgoal.kind == Subgoal::Kind::kShare) return false;
  if (subgoal.builtin != nullptr) return subgoal.builtin->nature == Builtin::Nature::kCompute;
  return has_compound(subgoal.arguments);
}

VariableSet input_variables(const Rule& rule, const Relation& head) {
  VariableSet bound;
  for (std::size_t i = 0; i < head.inputs.size(); ++i) {
    if (head.inputs[i]) bound.add_all(rule.arguments[i]);
  }
  return bound;
}

VariableSet bound_as_written(const Rule& rule, VariableSet bound, std::size_t position) {
  for (std::size_t i = 0; i < position; ++i) {
    if (!rule.body[i].negated) bound.add_all(rule.body[i].arguments);
  }
  return bound;
}

void analyse_recursion(Datalog& datalog) {
  const Components components = strong_components(datalog.dependencies());
  const auto component = [&](RelationId id) { return components.of[raw(id)]; };
  std::vector<bool> grows(components.count);
  for (const Rule& rule : datalog.rules) {
    const bool is_recursive = std::any_of(rule.body.begin(), rule.body.end(), [&](const auto& s) {
      return s.is_atom() && component(s.relation) == component(rule.head);
    });
    // A call of a relation outside the recursion may be what makes the new terms.
    const auto makes_terms = [&](const Subgoal& subgoal) {
      if (is_opaque(subgoal)) return true;
      if (!subgoal.is_atom() || component(subgoal.relation) == component(rule.head)) return false;
      return datalog[subgoal.relation].has_inputs();
    };
    if (is_recursive && (has_compound(rule.arguments) ||
                         std::any_of(rule.body.begin(), rule.body.end(), makes_terms))) {
      grows[component(rule.head)] = true;
    }
    if (is_recursive) datalog[rule.head].recursive = true;
    if (rule_may_raise(rule)) datalog[rule.head].ordered = true;
  }
  for (std::size_t i = 0; i < datalog.relations.size(); ++i) {
    Relation& relation = datalog.relations[i];
    relation.growing = grows[components.of[i]];
    relation.reaches_growth = relation.growing;
    relation.ordered = relation.ordered || relation.growing || relation.has_inputs();
    if (relation.is_deferred()) {
      relation.stratum = components.of[i];
      relation.stratified = components.of[i] != component(relation.source);
    }
  }
  const auto any = [](const Relation&) { return true; };
  spread(datalog, &Relation::ordered, any);
  spread(datalog, &Relation::reaches_growth, any);
}

void mark_traced(Datalog& datalog, Tracing tracing) {
  const auto admits = [&](const Relation& relation) {
    return relation.role != Relation::Role::kDemand || tracing.demand;
  };
  for (Relation& relation : datalog.relations) {
    relation.traced = (tracing.certain_atoms && admits(relation)) || !relation.stratified ||
                      (relation.role == Relation::Role::kFacts && !relation.facts->is_certain());
  }
  for (const Rule& rule : datalog.rules) {
    if (rule.draw) datalog[rule.head].traced = true;
  }
  spread(datalog, &Relation::traced, admits);
}

void remove_barren_rules(Datalog& datalog) {
  std::vector<std::vector<std::uint32_t>> readers(datalog.relations.size());
  std::vector<std::uint32_t> missing(datalog.rules.size());
  std::vector<RelationId> filled;
  for (std::size_t i = 0; i < datalog.relations.size(); ++i) {
    const Relation& relation = datalog.relations[i];
    if (relation.is_deferred() || (relation.facts && relation.facts->size() > 0)) {
      filled.push_back(make_id<RelationId>(i));
    }
  }
  for (std::uint32_t i = 0; i < datalog.rules.size(); ++i) {
    for (const Subgoal& subgoal : datalog.rules[i].body) {
      if (!subgoal.is_atom()) continue;
      readers[raw(subgoal.relation)].push_back(i);
      ++missing[i];
      // The call may raise an error that the user should see, whatever follows it.
      if (datalog[subgoal.relation].ordered) break;
    }
    if (missing[i] == 0) filled.push_back(datalog.rules[i].head);
  }
  while (!filled.empty()) {
    const RelationId next = filled.back();
    filled.pop_back();
    for (const std::uint32_t reader : std::exchange(readers[raw(next)], {})) {
      if (--missing[reader] == 0) filled.push_back(datalog.rules[reader].head);
    }
  }
  std::vector<bool> may_fire(missing.size());
  for (std::size_t i = 0; i < missing.size(); ++i) may_fire[i] = missing[i] == 0;
  keep_marked(datalog.rules, may_fire);
}

}  // namespace oddslog
